#include "session/output_file.hpp"

#include "system.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <filesystem>
#include <limits>
#include <memory>
#include <thread>
#include <utility>
#include <vector>

namespace actimax::app {
namespace {

namespace fs = std::filesystem;

/// The path, and each that its links lead to in turn, even to a file that does not exist yet.
std::vector<fs::path> chain_of_links(const fs::path& path) {
    constexpr std::size_t most_links = 40; // as in the kernel
    std::vector<fs::path> chain{path};
    for (std::error_code error;
         chain.size() <= most_links && fs::is_symlink(chain.back(), error);) {
        chain.push_back(chain.back().parent_path() / fs::read_symlink(chain.back(), error));
    }
    return chain;
}

fs::path destination(const fs::path& path) {
    const fs::path last = chain_of_links(path).back();
    std::error_code error;
    const fs::path resolved = fs::weakly_canonical(fs::absolute(last, error), error);
    return error ? last : resolved;
}

bool is_behind(int descriptor, const struct stat& file) {
    struct stat opened{};
    return !S_ISCHR(file.st_mode) && fstat(descriptor, &opened) == 0 &&
           opened.st_dev == file.st_dev && opened.st_ino == file.st_ino;
}

/// The descriptor that already leads to an existing path, as with /dev/fd/3 or a redirected log.
/// Opening such a path afresh would lose its place in the file, and with it what is there.
std::optional<int> descriptor_of(const std::string& path, const struct stat& file) {
    for (const fs::path& step : chain_of_links(path)) {
        if (const std::optional<int> descriptor = os::descriptor_named(step)) {
            return descriptor;
        }
    }
    return is_behind(STDERR_FILENO, file) ? std::optional(STDERR_FILENO) : std::nullopt;
}

/// Fails for the program's own descriptors, which alone are closed on exec.
int duplicate_inherited(int descriptor) {
    if (fcntl(descriptor, F_GETFD) != 0 || (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return -1;
    }
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

/// A pipe that is opened again need not block, and so can be written in large pieces.
int standard_output() {
    struct stat status{};
    const bool is_pipe = fstat(STDOUT_FILENO, &status) == 0 && S_ISFIFO(status.st_mode) &&
                         (fcntl(STDOUT_FILENO, F_GETFL) & O_ACCMODE) != O_RDONLY;
    const int again =
        is_pipe ? os::reopen_pipe(STDOUT_FILENO, O_WRONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    return again >= 0 ? again : STDOUT_FILENO;
}

/// Gives a new file the old one's owner and mode, and says whether it can then stand in for it.
bool take_over(int descriptor, const std::string& old_path, const struct stat& old) {
    return old.st_nlink == 1 && !os::has_access_list(old_path) &&
           fchown(descriptor, old.st_uid, old.st_gid) == 0 &&
           fchmod(descriptor, old.st_mode & ACCESSPERMS) == 0;
}

} // namespace

bool is_same_file(const std::string& a, const std::string& b) {
    std::error_code error;
    return fs::exists(a, error) ? fs::is_regular_file(a, error) && fs::equivalent(a, b, error)
                                : destination(a) == destination(b);
}

OutputFile::OutputFile(std::string path, Patience patience)
    : path_(std::move(path)), patience_(std::move(patience)) {
    stream_.exceptions(std::ios::badbit);
    struct stat existing{};
    const bool exists = stat(path_.c_str(), &existing) == 0;
    if (path_ == "-" || (exists && is_behind(STDOUT_FILENO, existing))) {
        path_ = "standard output";
        is_standard_output_ = true;
        descriptor_ = standard_output();
    } else if (const auto given = exists ? descriptor_of(path_, existing) : std::nullopt) {
        descriptor_ = duplicate_inherited(*given);
    } else if (exists && !S_ISREG(existing.st_mode)) {
        open_directly(S_ISFIFO(existing.st_mode));
    } else if (exists ? access(path_.c_str(), W_OK) == 0 : errno == ENOENT) {
        open_beside_target();
    }
    if (descriptor_ < 0) {
        throw InputError(fmt::format("cannot write {}: {}; name a file in a folder that exists and "
                                     "that you may write to",
                                     path_, std::strerror(errno)));
    }
    if (exists && temporary_) {
        fchmod(descriptor_, S_IRUSR | S_IWUSR); // it may never get the old file's readers
        may_rename_ = take_over(descriptor_, target_, existing);
    }
}

// Without O_NONBLOCK, opening a pipe that has no reader yet could not be given up.
void OutputFile::open_directly(bool is_pipe) {
    constexpr std::chrono::milliseconds between_tries{10}; // Too short for a person to notice.
    while ((descriptor_ = open(path_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC)) < 0 && is_pipe &&
           errno == ENXIO) {
        patience_(path_, std::numeric_limits<double>::infinity());
        std::this_thread::sleep_for(between_tries);
    }
}

void OutputFile::open_beside_target() {
    const fs::path target = destination(path_);
    target_ = target;
    const DeferredSignals until_it_is_known;
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
        const std::string name =
            target.parent_path() / fmt::format(".actimax-{}-{}.tmp", getpid(), attempt);
        descriptor_ = open(name.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
        if (descriptor_ >= 0) {
            temporary_.emplace(name);
        } else if (errno != EEXIST) {
            return;
        }
    }
}

OutputFile::~OutputFile() {
    if (descriptor_ > STDERR_FILENO) {
        close(descriptor_);
    }
}

void OutputFile::commit() {
    write_gathered();
    if (!temporary_) {
        return;
    }
    // Some file systems report a full disk only when the data is flushed.
    if (fsync(descriptor_) != 0) {
        fail_writing(path_);
    }
    if (!may_rename_) {
        copy_into_target();
    } else if (rename(temporary_->path().c_str(), target_.c_str()) != 0) {
        if (errno != EBUSY) { // a single file that is mounted into a container
            fail_writing(path_);
        }
        copy_into_target();
    }
    temporary_.reset();
}

// The room is reserved first, so that a full disk leaves the old file as it was.
void OutputFile::copy_into_target() {
    const DeferredSignals until_it_is_whole;
    const int target = open(target_.c_str(), O_WRONLY | O_CLOEXEC);
    const std::unique_ptr<const int, void (*)(const int*)> closer(
        &target, [](const int* descriptor) { close(*descriptor); });
    const auto size = static_cast<off_t>(size_);
    if (target < 0 || os::fails_to_reserve(target, size_)) {
        fail_writing(path_);
    }
    std::vector<char> block(std::size_t{1} << 20U);
    for (off_t done = 0; done < size;) {
        const ssize_t count = pread(descriptor_, block.data(), block.size(), done);
        if (count <= 0) {
            fail_writing(path_);
        }
        write_all(target, {block.data(), static_cast<std::size_t>(count)}, path_);
        done += count;
    }
    if (ftruncate(target, size) != 0 || fsync(target) != 0) {
        fail_writing(path_);
    }
}

void OutputFile::write_gathered() {
    write_all(descriptor_, gathered_, path_, patience_);
    gathered_.clear();
}

std::streamsize OutputFile::xsputn(const char* bytes, std::streamsize count) {
    constexpr std::size_t most_gathered = std::size_t{1} << 16U; // What a pipe holds.
    const std::string_view more(bytes, static_cast<std::size_t>(count));
    if (gathered_.size() + more.size() <= most_gathered) {
        gathered_ += more;
    } else {
        write_gathered();
        write_all(descriptor_, more, path_, patience_);
    }
    size_ += count;
    return count;
}

OutputFile::int_type OutputFile::overflow(int_type byte) {
    const char c = traits_type::to_char_type(byte);
    xsputn(&c, byte == traits_type::eof() ? 0 : 1);
    return traits_type::not_eof(byte);
}

} // namespace actimax::app
