#include "sandbox.hpp"

#include <fmt/format.h>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace actimax::test {

namespace fs = std::filesystem;

Sandbox::Sandbox() : folder_(fs::temp_directory_path() / "actimax-test-XXXXXX") {
    REQUIRE(mkdtemp(folder_.data()) != nullptr);
    write("catalogue.txt", "");
}

Sandbox::~Sandbox() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

pid_t Sandbox::start(const std::string& arguments, const std::string& before) const {
    std::string line = fmt::format(
        "cd '{}' && export ACTIMAX_DATASETS=catalogue.txt ACTIMAX_CACHE=cache no_proxy='*' "
        "TERM=xterm && exec </dev/null >stdout 2>stderr && {} exec '{}' {}",
        folder_, before, ACTIMAX_PROGRAM, arguments);
    std::string shell = "/bin/sh";
    std::string option = "-c";
    const std::array<char*, 4> words{shell.data(), option.data(), line.data(), nullptr};
    // Signals that the test's own parent ignores, as nohup does, must still reach the program.
    posix_spawnattr_t attributes{};
    sigset_t all{};
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    pid_t process = 0;
    REQUIRE(posix_spawn(&process, shell.c_str(), nullptr, &attributes, words.data(), environ) == 0);
    posix_spawnattr_destroy(&attributes);
    return process;
}

Outcome Sandbox::finish(pid_t process) const {
    int status = 0;
    REQUIRE(waitpid(process, &status, 0) == process);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read("stdout"),
            read("stderr")};
}

Outcome Sandbox::run(const std::string& arguments, const std::string& before) const {
    return finish(start(arguments, before));
}

std::string Sandbox::succeed(const std::string& arguments, const std::string& before) const {
    const Outcome outcome = run(arguments, before);
    INFO(arguments, " said: ", outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
}

void Sandbox::expect_failure(const std::string& arguments, int status, const std::string& words,
                             const std::string& before) const {
    const Outcome outcome = run(arguments, before);
    INFO(arguments, " said: ", outcome.err, " and should say: ", words);
    CHECK(outcome.status == status);
    CHECK(outcome.out.empty());
    CHECK(contains(outcome.err, words));
    CHECK_FALSE(has_temporary_file());
}

void Sandbox::write(const std::string& name, const std::string& content) const {
    fs::create_directories(fs::path(path(name)).parent_path());
    std::ofstream(path(name), std::ios::binary) << content;
}

std::string Sandbox::read(const std::string& name) const {
    return read_file(path(name));
}

bool Sandbox::has(const std::string& name) const {
    return fs::exists(path(name));
}

bool Sandbox::has_temporary_file() const {
    return std::any_of(fs::directory_iterator(folder_), {}, [](const fs::directory_entry& entry) {
        return entry.path().extension() == ".tmp";
    });
}

std::string read_file(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    INFO(path);
    REQUIRE(file.is_open());
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

std::vector<std::string> lines_of(const std::string& text) {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) {
        lines.push_back(line);
    }
    return lines;
}

std::map<std::string, std::string> blocks_of(const std::string& page) {
    std::map<std::string, std::string> blocks;
    std::string* open = nullptr;
    for (const std::string& line : lines_of(read_file(ACTIMAX_SOURCE_DIR "/docs/" + page))) {
        if (line.starts_with("```")) {
            open = open == nullptr ? &blocks[line.substr(3)] : nullptr;
        } else if (open != nullptr) {
            *open += line + '\n';
        }
    }
    return blocks;
}

bool has_ended(pid_t process) {
    siginfo_t info{};
    return waitid(P_PID, process, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0;
}

void wait_until(const std::function<bool()>& condition) {
    for (int tries = 0; !condition(); ++tries) {
        REQUIRE(tries < 6000);
        usleep(10'000);
    }
}

} // namespace actimax::test
