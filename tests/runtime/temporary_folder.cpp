#include "core/io/text/input.hpp"
#include "core/system/system.hpp"

#include <doctest/doctest.h>

#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace actimax::test {

TEST_CASE("the temporary folder is on a disk unless TMPDIR says otherwise") {
    const char* memory = "/dev/shm";
    const char* disk = "/var/tmp";
    if (!os::is_in_memory(memory) || os::is_in_memory(disk) || access(disk, W_OK) != 0) {
        std::puts("SKIPPED: this needs /dev/shm in memory and /var/tmp on a disk");
        return;
    }
    const std::string before = temporary_folder();
    unsetenv("TMPDIR");
    CHECK(temporary_folder(memory, disk) == disk);
    CHECK(temporary_folder(disk, memory) == disk);
    CHECK(temporary_folder(memory, "/dev/null/folder") == memory);
    setenv("TMPDIR", memory, 1);
    CHECK(temporary_folder() == memory);
    setenv("TMPDIR", before.c_str(), 1);
}

} // namespace actimax::test
