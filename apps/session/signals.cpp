#include "session/signals.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace actimax::app {
namespace {

std::atomic<bool> was_interrupted{false};
std::atomic<std::int64_t> first_interrupt_ms{0};
std::array<std::atomic<const char*>, 4> temporary_paths{};

void exchange_temporary_path(const char* before, const char* after) {
    for (std::atomic<const char*>& slot : temporary_paths) {
        if (const char* expected = before; slot.compare_exchange_strong(expected, after)) {
            return;
        }
    }
}

void handle(int number, void (*handler)(int)) {
    struct sigaction action{};
    action.sa_handler = handler;
    sigaction(number, &action, nullptr);
}

void end_now(int number) {
    for (const std::atomic<const char*>& slot : temporary_paths) {
        if (const char* path = slot.load()) {
            unlink(path);
        }
    }
    handle(number, SIG_DFL);
    raise(number);
}

void on_interrupt(int number) {
    // timeout(1) signals the process and then its group, which is one request and not two.
    constexpr std::int64_t echo_ms = 20;
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    const std::int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
    if (std::int64_t first = 0;
        !first_interrupt_ms.compare_exchange_strong(first, now_ms) && now_ms - first > echo_ms) {
        end_now(number);
    }
    was_interrupted = true;
}

/// A closed stream's number would go to the next file opened, and results or messages into that
/// file. Opening it the wrong way round keeps the number taken and each use an error.
void reserve_standard_streams() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

} // namespace

void prepare_process() {
    reserve_standard_streams();
    handle(SIGINT, on_interrupt);
    for (const int number : {SIGTERM, SIGHUP, SIGQUIT}) {
        struct sigaction inherited{};
        sigaction(number, nullptr, &inherited);
        handle(number, inherited.sa_handler == SIG_IGN ? SIG_IGN : end_now);
    }
    // A write that fails is reported as an error, after the clean-up that a signal would skip.
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>& interrupted() {
    return was_interrupted;
}

TemporaryPath::TemporaryPath(std::string path) : path_(std::move(path)) {
    exchange_temporary_path(nullptr, path_.c_str());
}

TemporaryPath::~TemporaryPath() {
    unlink(path_.c_str());
    exchange_temporary_path(path_.c_str(), nullptr);
}

} // namespace actimax::app
