// Each pragma of the manual that a usual build has, but for the deprecated ones.
PRAGMA analysis_limit = 100
PRAGMA analysis_limit
PRAGMA application_id = 7
PRAGMA application_id
PRAGMA auto_vacuum = 0
PRAGMA auto_vacuum
PRAGMA automatic_index = 1
PRAGMA automatic_index
PRAGMA busy_timeout = 500
PRAGMA busy_timeout
PRAGMA cache_size = -1000
PRAGMA cache_size
PRAGMA cache_spill = 1
PRAGMA cache_spill
PRAGMA cell_size_check = 1
PRAGMA cell_size_check
PRAGMA checkpoint_fullfsync = 0
PRAGMA checkpoint_fullfsync
PRAGMA foreign_keys = ON
PRAGMA foreign_keys
PRAGMA fullfsync = 0
PRAGMA fullfsync
PRAGMA hard_heap_limit = 0
PRAGMA hard_heap_limit
PRAGMA ignore_check_constraints = 0
PRAGMA ignore_check_constraints
PRAGMA journal_size_limit = 4096
PRAGMA journal_size_limit
PRAGMA legacy_alter_table = 0
PRAGMA legacy_alter_table
PRAGMA locking_mode = NORMAL
PRAGMA locking_mode
PRAGMA max_page_count = 5000
PRAGMA max_page_count
PRAGMA mmap_size = 0
PRAGMA mmap_size
PRAGMA page_size = 4096
PRAGMA page_size
PRAGMA read_uncommitted = 0
PRAGMA read_uncommitted
PRAGMA recursive_triggers = 1
PRAGMA recursive_triggers
PRAGMA reverse_unordered_selects = 0
PRAGMA reverse_unordered_selects
PRAGMA secure_delete = FAST
PRAGMA secure_delete
PRAGMA soft_heap_limit = 0
PRAGMA soft_heap_limit
PRAGMA synchronous = OFF
PRAGMA synchronous
PRAGMA temp_store = MEMORY
PRAGMA temp_store
PRAGMA threads = 0
PRAGMA threads
PRAGMA trusted_schema = 1
PRAGMA trusted_schema
PRAGMA user_version = 12
PRAGMA user_version
PRAGMA wal_autocheckpoint = 50
PRAGMA wal_autocheckpoint
PRAGMA writable_schema = OFF
PRAGMA writable_schema
PRAGMA case_sensitive_like = 1
SELECT 'a' LIKE 'A' AS alike
[varies] PRAGMA collation_list
PRAGMA compile_options
PRAGMA data_version
PRAGMA database_list
PRAGMA encoding
PRAGMA foreign_key_check
PRAGMA foreign_key_list(sale)
PRAGMA freelist_count
[varies] PRAGMA function_list
PRAGMA incremental_vacuum(1)
PRAGMA index_info(sqlite_autoindex_fruit_1)
PRAGMA index_list('fruit')
PRAGMA index_xinfo(sqlite_autoindex_fruit_1)
PRAGMA integrity_check
[varies] PRAGMA module_list
PRAGMA optimize
PRAGMA page_count
PRAGMA pragma_list
PRAGMA quick_check
PRAGMA schema_version
PRAGMA shrink_memory
PRAGMA main.table_info(fruit)
PRAGMA table_info(absent)
PRAGMA table_list(fruit)
PRAGMA table_xinfo(sale)
SELECT name FROM pragma_table_info('sale')
PRAGMA journal_mode = WAL
INSERT INTO sale VALUES (1, 1)
PRAGMA wal_checkpoint(TRUNCATE)
PRAGMA journal_mode = DELETE
PRAGMA query_only = 1
[fails] DELETE FROM sale
PRAGMA query_only(0)
PRAGMA unheard_of
