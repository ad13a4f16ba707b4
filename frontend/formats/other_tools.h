// Files that other checkers read, and isoproof only recognises.
#pragma once

#include <string_view>

namespace isoproof {

// Each throws an InputError that names the kind and the way forward, if the head is of one.
void refuse_vbox_log(std::string_view head);
// Porcupine's operations or events, and the reports of etcd's robustness tests.
void refuse_porcupine_json(std::string_view head);

bool looks_like_vbox_log(std::string_view head);
bool is_of_etcd_report(std::string_view head);

}  // namespace isoproof
