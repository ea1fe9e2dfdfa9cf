#include "session/writing.hpp"

#include <fmt/format.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <climits>
#include <cstring>
#include <stdexcept>

namespace actimax::app {
namespace {

/// An inherited descriptor's flags are shared with other processes, and so are left as they are.
bool may_block(int descriptor) {
    struct stat status{};
    const int flags = fcntl(descriptor, F_GETFL);
    return (flags & O_NONBLOCK) == 0 && (flags & O_ACCMODE) != O_RDONLY &&
           fstat(descriptor, &status) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || isatty(descriptor) != 0);
}

void wait_for_room(int descriptor, const std::string& name, const Patience& patience) {
    constexpr int look_up_ms = 50; // Too short for a person to notice.
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    for (pollfd room{.fd = descriptor, .events = POLLOUT}; poll(&room, 1, look_up_ms) <= 0;) {
        if (patience) {
            patience(name, std::chrono::duration<double>(Clock::now() - start).count());
        }
    }
}

} // namespace

void fail_writing(const std::string& name) {
    const bool full = errno == ENOSPC || errno == EDQUOT;
    throw std::runtime_error(fmt::format("cannot write {}: {}{}", name, std::strerror(errno),
                                         full ? "; free some space or write elsewhere" : ""));
}

void write_all(int descriptor, std::string_view bytes, const std::string& name,
               const Patience& patience) {
    // What has room takes PIPE_BUF bytes without blocking.
    const bool in_pieces = patience && may_block(descriptor);
    for (bool full = false; !bytes.empty();) {
        if (in_pieces || full) {
            wait_for_room(descriptor, name, patience);
        }
        const std::string_view piece = bytes.substr(0, in_pieces ? PIPE_BUF : bytes.size());
        const ssize_t written = write(descriptor, piece.data(), piece.size());
        full = written < 0 && errno == EAGAIN;
        if (written < 0 && !full && errno != EINTR) {
            fail_writing(name);
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

void print(std::string_view text) {
    write_all(STDOUT_FILENO, text, "standard output");
}

void print_aside(std::string_view text, const Patience& patience) {
    try {
        write_all(STDERR_FILENO, text, "standard error", patience);
    } catch (const std::runtime_error&) { // NOLINT(bugprone-empty-catch)
    }
}

} // namespace actimax::app
