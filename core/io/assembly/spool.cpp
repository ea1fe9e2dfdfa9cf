#include "core/io/assembly/spool.hpp"

#include "core/system/system.hpp"

#include <fmt/format.h>

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <system_error>
#include <thread>

namespace actimax {
namespace {

[[noreturn]] void fail_temporary_file(std::string_view verb) {
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("the graph is too large to sort in memory, and a temporary file in {} "
                            "cannot be {} ({}); set TMPDIR to a folder with room for about 12 "
                            "bytes an arc, and 24 more for each column",
                            temporary_folder(), verb, cause));
}

/// `transfer` is pread or pwrite.
template <typename Byte, typename Transfer>
void transfer_all(int file, std::uint64_t offset, std::span<Byte> bytes, Transfer transfer,
                  std::string_view verb) {
    while (!bytes.empty()) {
        const ssize_t count =
            transfer(file, bytes.data(), bytes.size(), static_cast<off_t>(offset));
        if (count > 0) {
            offset += static_cast<std::uint64_t>(count);
            bytes = bytes.subspan(static_cast<std::size_t>(count));
        } else if (count == 0 || errno != EINTR) {
            errno = count == 0 ? EIO : errno;
            fail_temporary_file(verb);
        }
    }
}

/// The kernel takes seconds to free a file of many GiB, and cannot be
/// interrupted. Beyond this size nobody waits for it.
constexpr std::uint64_t slow_to_free = std::uint64_t{1} << 30U;

void close_soon(int file, std::uint64_t size) noexcept {
    try {
        if (size >= slow_to_free) {
            std::thread([file] { close(file); }).detach();
            return;
        }
    } catch (const std::exception&) { // NOLINT(bugprone-empty-catch): it is closed below instead.
    }
    close(file);
}

} // namespace

std::optional<Message> Workspace::notice() const {
    if (!has_spilled_ || !os::is_in_memory(temporary_folder())) {
        return std::nullopt;
    }
    return fmt::format("the graph was sorted through temporary files in {}, which is itself in "
                       "memory, so they took memory beyond the limit; set TMPDIR to a folder on "
                       "a disk",
                       temporary_folder());
}

void Workspace::make_room() {
    const std::scoped_lock lock(mutex_);
    for (Spool* spool : spools_) {
        const std::scoped_lock spool_lock(spool->mutex_);
        if (spool->capacity_ > 0) {
            spool->move_to_disk();
        }
    }
}

Spool::Spool(Workspace& workspace, std::uint64_t expected) : workspace_(workspace) {
    if (expected > most_in_memory()) {
        move_to_disk();
    }
    const std::scoped_lock lock(workspace.mutex_);
    workspace.spools_.push_back(this);
}

Spool::~Spool() {
    {
        const std::scoped_lock lock(workspace_.mutex_);
        std::erase(workspace_.spools_, this);
    }
    for (Slab& slab : slabs_) {
        release(slab);
    }
    if (file_ >= 0) {
        close_soon(file_, size_);
    }
}

// Each stage of loading turns one spool into the next, and needs a third part for the nodes.
std::uint64_t Spool::most_in_memory() const {
    return workspace_.limit() / 3;
}

std::size_t Spool::slab_at(std::uint64_t offset) const {
    return std::ranges::upper_bound(slabs_, offset, {}, &Slab::start) - slabs_.begin() - 1;
}

/// Calls `visit` with each slab that a range touches, and the part of the range that lies in it.
template <typename Visit>
void Spool::for_parts(std::uint64_t offset, std::size_t size, Visit visit) const {
    for (std::size_t done = 0, slab = slab_at(offset); done < size; ++slab) {
        const std::size_t inside = offset + done - slabs_[slab].start;
        const std::size_t part = std::min<std::size_t>(size - done, slabs_[slab].size - inside);
        visit(slab, inside, done, part);
        done += part;
    }
}

void Spool::add_slab(std::uint64_t missing) {
    // Slabs double in size, so that small graphs stay small and large ones get huge pages.
    constexpr std::uint64_t largest_slab = std::uint64_t{16} << 20U;
    const std::uint64_t size =
        footprint(std::min(std::max(missing, capacity_.load()), largest_slab));
    Slab slab{.start = capacity_, .size = size};
    if (file_ < 0 && capacity_ + size <= most_in_memory() && workspace_.try_take(size)) {
        workspace_.spooled_ += size;
        slab.memory = Buffer<std::byte>(size);
    } else {
        move_to_disk();
    }
    slabs_.push_back(std::move(slab));
    capacity_ += size;
}

void Spool::release(Slab& slab) {
    workspace_.spooled_ -= slab.memory.bytes();
    workspace_.release(slab.memory);
}

void Spool::move_to_disk() {
    if (file_ >= 0) {
        return;
    }
    file_ = open_nameless_file();
    if (file_ < 0) {
        fail_temporary_file("made");
    }
    workspace_.has_spilled_ = true;
    for (Slab& slab : slabs_) {
        workspace_.pulse();
        transfer_all(file_, slab.start, slab.memory.slice(0, slab.memory.size()), pwrite,
                     "written");
        release(slab);
    }
}

std::uint64_t Spool::reserve(std::uint64_t size) {
    const std::uint64_t offset = size_.fetch_add(size);
    if (offset + size > capacity_) {
        const std::scoped_lock lock(mutex_);
        while (offset + size > capacity_) {
            add_slab(offset + size - capacity_);
        }
    }
    return offset;
}

void Spool::write(std::uint64_t offset, std::span<const std::byte> bytes) {
    const std::shared_lock lock(mutex_);
    for_parts(offset, bytes.size(), [&](auto slab, auto inside, auto done, auto part) {
        if (Buffer<std::byte>& memory = slabs_[slab].memory; !memory.empty()) {
            std::memcpy(memory.data() + inside, bytes.data() + done, part);
        } else {
            workspace_.pulse();
            transfer_all(file_, offset + done, bytes.subspan(done, part), pwrite, "written");
        }
    });
}

void Spool::read(std::uint64_t offset, std::span<std::byte> into) const {
    const std::shared_lock lock(mutex_);
    for_parts(offset, into.size(), [&](auto slab, auto inside, auto done, auto part) {
        if (const Buffer<std::byte>& memory = slabs_[slab].memory; !memory.empty()) {
            std::memcpy(into.data() + done, memory.data() + inside, part);
        } else {
            workspace_.pulse();
            transfer_all(file_, offset + done, into.subspan(done, part), pread, "read");
        }
    });
}

std::uint64_t Spool::append(std::span<const std::byte> bytes) {
    const std::uint64_t offset = reserve(bytes.size());
    write(offset, bytes);
    return offset;
}

void Spool::read_ahead(std::uint64_t offset, std::uint64_t size) const {
    const std::shared_lock lock(mutex_);
    if (file_ >= 0 && size > 0) {
        workspace_.pulse();
        os::read_ahead(file_, offset, size);
    }
}

void Spool::discard(std::uint64_t offset, std::uint64_t size) {
    const std::scoped_lock lock(mutex_);
    for_parts(offset, size, [&](auto index, auto /*inside*/, auto /*done*/, auto part) {
        Slab& slab = slabs_[index];
        slab.discarded += part;
        if (slab.discarded < slab.size) {
            return;
        }
        release(slab);
        if (file_ >= 0) {
            workspace_.pulse();
            // A file system without holes frees the room when the file is closed.
            os::punch_hole(file_, slab.start, slab.size);
        }
    });
}

} // namespace actimax
