#pragma once

// Whatever loading keeps in proportion to the arcs lies in spools, which move from memory to a
// temporary file when memory runs short. Their users cannot tell the difference.

#include "core/io/text/input.hpp"
#include "core/support/budget.hpp"

#include <mutex>
#include <optional>
#include <shared_mutex>
#include <span>
#include <vector>

namespace actimax {

class Spool;

/// The memory of one load. It sends its spools to disk before it refuses anything.
class Workspace final : public MemoryBudget {
public:
    Workspace(std::uint64_t limit, const MemoryUse& user, Pulse asked)
        : MemoryBudget(limit, 0, user), pulse(std::move(asked)) {}

    /// The size for a buffer that is `wanted` but can be smaller: at most half of what is left.
    [[nodiscard]] std::uint64_t room_for(std::uint64_t wanted) const {
        return std::min(wanted, (limit() - std::min(limit(), firm())) / 2);
    }

    /// The bytes in use that cannot go to disk.
    [[nodiscard]] std::uint64_t firm() const { return used() - std::min(used(), spooled_.load()); }

    /// What the user should know of the spilling so far.
    [[nodiscard]] std::optional<Message> notice() const;

    /// Throws if the load should end.
    const Pulse pulse;

private:
    friend Spool;
    void make_room() override;

    std::mutex mutex_;
    std::vector<Spool*> spools_;
    std::atomic<std::uint64_t> spooled_ = 0;
    std::atomic<bool> has_spilled_ = false;
};

/// Bytes that are written once and read at any offset. Threads may use it side by side.
class Spool {
public:
    /// One that is `expected` to outgrow memory starts on disk.
    explicit Spool(Workspace& workspace, std::uint64_t expected = 0);
    Spool(const Spool&) = delete;
    Spool& operator=(const Spool&) = delete;
    ~Spool();

    /// Adds room at the end, and returns its offset.
    std::uint64_t reserve(std::uint64_t size);
    void write(std::uint64_t offset, std::span<const std::byte> bytes);
    void read(std::uint64_t offset, std::span<std::byte> into) const;

    /// Reserves and writes.
    std::uint64_t append(std::span<const std::byte> bytes);

    /// Says that a range will soon be read.
    void read_ahead(std::uint64_t offset, std::uint64_t size) const;

    /// Says that a range will not be read again, so that its memory or disk can be freed.
    void discard(std::uint64_t offset, std::uint64_t size);

private:
    friend Workspace;

    struct Slab {
        std::uint64_t start = 0;
        std::uint64_t size = 0;
        std::uint64_t discarded = 0;
        Buffer<std::byte> memory; ///< Empty if the slab is on disk or has been discarded.
    };

    [[nodiscard]] std::uint64_t most_in_memory() const;
    [[nodiscard]] std::size_t slab_at(std::uint64_t offset) const;
    template <typename Visit> void for_parts(std::uint64_t offset, std::size_t size, Visit) const;
    void add_slab(std::uint64_t missing);
    void release(Slab& slab);
    void move_to_disk();

    Workspace& workspace_;
    mutable std::shared_mutex mutex_;
    std::vector<Slab> slabs_;
    std::atomic<std::uint64_t> size_ = 0;
    std::atomic<std::uint64_t> capacity_ = 0;
    int file_ = -1;
};

} // namespace actimax
