// odbridge for C++17: the JDBC 4.3 API over ODBC. Link with libodbridge.
//
// Each class owns one handle of odbridge.h, and can be moved but not copied. Failures are thrown
// as subclasses of odbridge::Error. Indexes count from 1. For what is not wrapped here, pass
// handle() to the C function through odbridge::call.
#ifndef ODBRIDGE_HPP
#define ODBRIDGE_HPP

#include "odbridge/connection.hpp"
#include "odbridge/data_source.hpp"
#include "odbridge/logging.hpp"
#include "odbridge/operators.hpp"
#include "odbridge/row_set.hpp"

#endif
