// Makes a MySQL connection keep its URL's ssl-mode, whichever connector is loaded.
#pragma once

#ifdef ISOPROOF_WITH_MYSQL

#include <mysql.h>

#include "frontend/record/url.h"

namespace isoproof {

// Before connecting. Throws DatabaseError if the connector could not check what the URL asks.
void ask_for_tls(MYSQL& handle, const Url& url);

// Once connected. Throws DatabaseError if the connector settled for less.
void require_tls(MYSQL& handle, const Url& url);

}  // namespace isoproof

#endif
