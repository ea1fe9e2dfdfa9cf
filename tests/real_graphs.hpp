#pragma once

#include <cstdlib>
#include <iostream>
#include <optional>
#include <string>

namespace actimax::test {

/// The folder that ACTIMAX_TEST_DATA names, with a slash. Without one, the test is marked as
/// skipped.
inline std::optional<std::string> real_graphs() {
    const char* folder = std::getenv("ACTIMAX_TEST_DATA");
    if (folder == nullptr || *folder == '\0') {
        std::cout << "SKIPPED: ACTIMAX_TEST_DATA names no folder of real graphs\n";
        return std::nullopt;
    }
    return std::string(folder) + "/";
}

} // namespace actimax::test
