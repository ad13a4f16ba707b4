// MariaDB's connector. The version that is loaded need not be that of these headers.
#pragma once

#ifdef ISOPROOF_WITH_MYSQL

#include <mysql.h>

#include <memory>
#include <new>

#include "frontend/record/library.h"

namespace isoproof {

struct Libmariadb : Library {
  // Left to the first mysql_init(), the library's set-up would race between threads.
  Libmariadb() : Library("libmariadb.so.3", "libmariadb3") {
    mysql_server_init(0, nullptr, nullptr);
  }
  ISOPROOF_IMPORT(mariadb_get_infov);
  ISOPROOF_IMPORT(mysql_close);
  ISOPROOF_IMPORT(mysql_errno);
  ISOPROOF_IMPORT(mysql_error);
  ISOPROOF_IMPORT(mysql_free_result);
  ISOPROOF_IMPORT(mysql_get_ssl_cipher);
  ISOPROOF_IMPORT(mysql_init);
  ISOPROOF_IMPORT(mysql_options);
  ISOPROOF_IMPORT(mysql_real_connect);
  ISOPROOF_IMPORT(mysql_real_query);
  ISOPROOF_IMPORT(mysql_server_init);
  ISOPROOF_IMPORT(mysql_stmt_affected_rows);
  ISOPROOF_IMPORT(mysql_stmt_bind_param);
  ISOPROOF_IMPORT(mysql_stmt_bind_result);
  ISOPROOF_IMPORT(mysql_stmt_close);
  ISOPROOF_IMPORT(mysql_stmt_errno);
  ISOPROOF_IMPORT(mysql_stmt_error);
  ISOPROOF_IMPORT(mysql_stmt_execute);
  ISOPROOF_IMPORT(mysql_stmt_fetch);
  ISOPROOF_IMPORT(mysql_stmt_field_count);
  ISOPROOF_IMPORT(mysql_stmt_init);
  ISOPROOF_IMPORT(mysql_stmt_prepare);
  ISOPROOF_IMPORT(mysql_stmt_store_result);
  ISOPROOF_IMPORT(mysql_store_result);
};

inline const Libmariadb& libmariadb() {
  static const Libmariadb loaded;
  return loaded;
}

using MysqlHandle = std::unique_ptr<MYSQL, decltype(&mysql_close)>;

inline MysqlHandle new_mysql_handle() {
  MysqlHandle handle(libmariadb().mysql_init(nullptr), libmariadb().mysql_close);
  if (!handle) throw std::bad_alloc();
  return handle;
}

}  // namespace isoproof

#endif
