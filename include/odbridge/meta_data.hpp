// What a database holds, and what it can do.
#ifndef ODBRIDGE_META_DATA_HPP
#define ODBRIDGE_META_DATA_HPP

#include "result_set.hpp"

namespace odbridge {

// The results have JDBC's columns. std::nullopt for a catalog, schema or pattern means any.
class DatabaseMetaData
    : public Handle<odbridge_database_meta_data, odbridge_database_meta_data_free> {
public:
    using Handle::Handle;

    // These take the ODBRIDGE_META_ keys.
    bool get_boolean(int32_t key) const {
        return ask<bool>(odbridge_database_meta_data_get_boolean, key);
    }
    int64_t get_integer(int32_t key) const {
        return ask<int64_t>(odbridge_database_meta_data_get_integer, key);
    }
    std::string get_text(int32_t key) const {
        return text(odbridge_database_meta_data_get_text, key).value_or("");
    }
    // The pattern that matches `name` alone.
    std::string escape_pattern(const Text &name) const {
        return *text(odbridge_database_meta_data_escape_pattern, name);
    }

    ResultSet get_catalogs() const { return make<ResultSet>(odbridge_database_meta_data_get_catalogs); }
    ResultSet get_schemas() const { return make<ResultSet>(odbridge_database_meta_data_get_schemas); }
    ResultSet get_type_info() const {
        return make<ResultSet>(odbridge_database_meta_data_get_type_info);
    }
    // With no `types`, such as "TABLE" or "VIEW", it lists all.
    ResultSet get_tables(const Text &catalog, const Text &schema_pattern, const Text &table_pattern,
                         const std::vector<const char *> &types = {}) const {
        return make<ResultSet>(odbridge_database_meta_data_get_tables, catalog, schema_pattern,
                               table_pattern, types.empty() ? nullptr : types.data(), types.size());
    }
    ResultSet get_columns(const Text &catalog, const Text &schema_pattern, const Text &table_pattern,
                          const Text &column_pattern = std::nullopt) const {
        return make<ResultSet>(odbridge_database_meta_data_get_columns, catalog, schema_pattern,
                               table_pattern, column_pattern);
    }
    ResultSet get_index_info(const Text &catalog, const Text &schema, const Text &table,
                             bool only_unique = false) const {
        return make<ResultSet>(odbridge_database_meta_data_get_index_info, catalog, schema, table,
                               only_unique, true);
    }
#define ODBRIDGE_LISTING(method)                                                            \
    ResultSet method(const Text &catalog, const Text &schema, const Text &name) const {     \
        return make<ResultSet>(odbridge_database_meta_data_##method, catalog, schema, name); \
    }
    ODBRIDGE_LISTING(get_primary_keys)
    ODBRIDGE_LISTING(get_imported_keys)
    ODBRIDGE_LISTING(get_exported_keys)
    ODBRIDGE_LISTING(get_procedures)
    ODBRIDGE_LISTING(get_functions)
#undef ODBRIDGE_LISTING
};

}  // namespace odbridge

#endif
