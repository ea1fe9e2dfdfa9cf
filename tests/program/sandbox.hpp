#pragma once

#include <doctest/doctest.h>

#include <sys/types.h>

#include <functional>
#include <map>
#include <ostream>
#include <string>
#include <vector>

namespace actimax::test {

struct Outcome {
    int status = 0; ///< Minus the signal's number, if one ended the program.
    std::string out;
    std::string err;
};

/// A scratch folder to run the program in. Its catalogue of data sets is the folder's own
/// catalogue.txt, empty at first, so that no test can reach a real server or the user's cache.
class Sandbox {
public:
    Sandbox();
    ~Sandbox();
    Sandbox(const Sandbox&) = delete;
    Sandbox& operator=(const Sandbox&) = delete;

    /// The shell runs `before`, the program and `arguments` as one line.
    [[nodiscard]] pid_t start(const std::string& arguments, const std::string& before = "") const;
    [[nodiscard]] Outcome finish(pid_t process) const;
    [[nodiscard]] Outcome run(const std::string& arguments, const std::string& before = "") const;

    /// Requires success, and returns standard output.
    std::string succeed(const std::string& arguments, const std::string& before = "") const;

    /// Checks for the status, for no result, and for a message that holds `words`.
    void expect_failure(const std::string& arguments, int status, const std::string& words,
                        const std::string& before = "") const;

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
    void write(const std::string& name, const std::string& content) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    [[nodiscard]] bool has(const std::string& name) const;
    [[nodiscard]] bool has_temporary_file() const;

private:
    std::string folder_;
};

std::string read_file(const std::string& path);
std::vector<std::string> lines_of(const std::string& text);

/// The fenced blocks of a page in docs, joined by what follows their opening fence.
std::map<std::string, std::string> blocks_of(const std::string& page);

inline bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

bool has_ended(pid_t process);

/// Fails the test if the condition stays false for a minute.
void wait_until(const std::function<bool()>& condition);

} // namespace actimax::test
