#include "core/io/text/input.hpp"

#include "core/io/text/fault.hpp"
#include "core/system/system.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace actimax {
namespace {

std::string last_error() {
    return std::generic_category().message(errno);
}

[[noreturn]] void fail_scratch_file() {
    throw Error("cannot unpack the archive to a temporary file (" + last_error() +
                "); set TMPDIR to a folder with room, or unpack it by hand");
}

} // namespace

// Without O_NONBLOCK, opening a pipe that has no writer yet could not be cancelled.
File::File(const std::string& path, Pulse pulse)
    : descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)),
      pulse_(std::move(pulse)) {
    if (descriptor_ < 0) {
        throw Fault("cannot be opened (" + last_error() + "); check the path");
    }
    struct stat status{};
    fstat(descriptor_, &status);
    if (S_ISDIR(status.st_mode)) {
        close(descriptor_);
        throw Fault("this is a directory; name a file in it");
    }
    regular_ = S_ISREG(status.st_mode) && lseek(descriptor_, 0, SEEK_CUR) == 0;
    size_ = regular_ ? static_cast<std::uint64_t>(status.st_size) : 0;
    if (S_ISFIFO(status.st_mode)) {
        os::widen_pipe(descriptor_);
    }
}

std::string temporary_folder(const char* usual, const char* spare) {
    if (const char* chosen = std::getenv("TMPDIR"); chosen != nullptr && *chosen != '\0') {
        return chosen;
    }
    const bool spare_is_better =
        os::is_in_memory(usual) && !os::is_in_memory(spare) && access(spare, W_OK | X_OK) == 0;
    return spare_is_better ? spare : usual;
}

int open_nameless_file() {
    const std::string folder = temporary_folder();
    int descriptor = os::open_unnamed(folder);
    if (descriptor < 0) {
        // Some file systems, such as NFS, can only take a file's name away afterwards.
        std::string path = folder + "/actimax-XXXXXX";
        descriptor = mkostemp(path.data(), O_CLOEXEC);
        if (descriptor >= 0) {
            unlink(path.c_str());
        }
    }
    return descriptor;
}

File::File() : descriptor_(open_nameless_file()), regular_(true) {
    if (descriptor_ < 0) {
        fail_scratch_file();
    }
}

File::~File() {
    close(descriptor_);
}

std::size_t File::read(char* into, std::size_t size) {
    constexpr int patience_ms = 100;
    while (true) {
        pollfd wanted{.fd = descriptor_, .events = POLLIN};
        if (regular_ || poll(&wanted, 1, patience_ms) > 0) {
            const ssize_t count = ::read(descriptor_, into, size);
            if (count >= 0) {
                position_ += static_cast<std::uint64_t>(count);
                return static_cast<std::size_t>(count);
            }
            if (errno != EINTR && errno != EAGAIN) {
                throw Fault("cannot be read (" + last_error() + ")");
            }
        }
        if (pulse_) {
            pulse_();
        }
    }
}

std::size_t File::read_at(std::uint64_t offset, char* into, std::size_t size) const {
    std::size_t done = 0;
    while (done < size) {
        const ssize_t count =
            pread(descriptor_, into + done, size - done, static_cast<off_t>(offset + done));
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            throw Fault("cannot be read (" + last_error() + ")");
        }
        done += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    }
    return done;
}

void File::append(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            fail_scratch_file();
        }
        const auto written = static_cast<std::size_t>(std::max<ssize_t>(count, 0));
        bytes.remove_prefix(written);
        size_ += written;
    }
}

std::size_t Input::fetch(char* into, std::size_t size) {
    std::size_t done = 0;
    while (done < size && !ended_) {
        if (pulse_) {
            pulse_();
        }
        ended_ = true; // A source that throws is not asked again.
        const std::size_t count = source_->read(into + done, size - done);
        ended_ = count == 0;
        done += count;
    }
    return done;
}

std::string_view Input::peek(std::size_t size) {
    // Fetching twice what is asked for keeps many small skips linear in time.
    if (ahead_.size() - start_ < size && !ended_) {
        ahead_.erase(0, std::exchange(start_, 0));
        while (ahead_.size() < 2 * size && !ended_) {
            const std::size_t held = ahead_.size();
            ahead_.resize(std::min(2 * size, held + input_step));
            ahead_.resize(held + fetch(ahead_.data() + held, ahead_.size() - held));
        }
    }
    return std::string_view(ahead_).substr(start_, size);
}

std::size_t Input::read(char* into, std::size_t size) {
    const std::size_t held = ahead_.copy(into, size, start_);
    start_ += held;
    return held + fetch(into + held, size - held);
}

std::string source_name(const std::string& path) {
    return path == "-" ? "standard input" : path;
}

} // namespace actimax
