#pragma once

#include <atomic>
#include <string>

namespace actimax::app {

/// Sets up signals and the standard streams. The first Ctrl-C sets `interrupted`; a second one,
/// or a request to terminate, removes the temporary files and ends the process.
void prepare_process();

const std::atomic<bool>& interrupted();

/// Removes a file when it goes out of scope, or when a signal ends the process first.
class TemporaryPath {
public:
    explicit TemporaryPath(std::string path);
    ~TemporaryPath();
    TemporaryPath(const TemporaryPath&) = delete;
    TemporaryPath& operator=(const TemporaryPath&) = delete;

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

} // namespace actimax::app
