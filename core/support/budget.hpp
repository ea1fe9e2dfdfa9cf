#pragma once

#include "core/support/buffer.hpp"

#include <actimax/error.hpp>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>

namespace actimax {

/// Such as "1.5 GiB".
std::string format_bytes(double bytes);

/// Who is asking for memory, and what the user can do if there is too little.
struct MemoryUse {
    std::string_view what = "this";
    Message remedy = "raise " + mention("max-memory");
    /// The most that the remedy can give. Beyond it, only another machine helps.
    double most = std::numeric_limits<double>::infinity();
    /// An estimate of what all of the work takes, where a refusal may come before its peak.
    double whole = 0;
    bool partial = false; ///< Whether that leaves out input of unknown length.
    double to_solve = 0;  ///< The same, with the least solve of a graph that is being loaded.
};

/// Thrown in place of an allocation that would pass the memory limit.
struct OverBudget : LimitError {
    OverBudget(double bytes, std::uint64_t limit, const MemoryUse& use);
    double needed;
};

/// Counts the memory of one call against its limit, so that the limit is met with an error before
/// the allocation. Any thread may use it.
class MemoryBudget {
public:
    MemoryBudget(std::uint64_t limit, std::uint64_t held, MemoryUse user = {})
        : use(std::move(user)), limit_(limit), used_(held), peak_(held) {}
    MemoryBudget(const MemoryBudget&) = delete;
    MemoryBudget& operator=(const MemoryBudget&) = delete;
    virtual ~MemoryBudget() = default;

    /// Throws unless `bytes` more would fit.
    void expect(double bytes);

    void take(std::uint64_t bytes);
    [[nodiscard]] bool try_take(std::uint64_t bytes);
    void give_back(std::uint64_t bytes) { used_ -= bytes; }

    /// For a buffer that may outlive the budget, as a graph's do. Others are better as an `Array`.
    template <typename T> Buffer<T> allocate(std::size_t size) {
        take(footprint(size * sizeof(T)));
        return Buffer<T>(size);
    }

    template <typename T> void release(Buffer<T>& buffer) {
        give_back(footprint(buffer.bytes()));
        buffer = Buffer<T>();
    }

    [[nodiscard]] std::uint64_t limit() const { return limit_; }
    [[nodiscard]] std::uint64_t used() const { return used_; }
    [[nodiscard]] std::uint64_t peak() const { return peak_; }

    /// For the message of a refusal. Change it only between loops.
    MemoryUse use;

private:
    /// The last chance to give memory back before a refusal.
    virtual void make_room() {}

    std::uint64_t limit_;
    std::atomic<std::uint64_t> used_;
    std::atomic<std::uint64_t> peak_;
};

/// A share of a budget, given back on destruction.
class Lease {
public:
    Lease(MemoryBudget& budget, std::uint64_t bytes) : budget_(&budget), bytes_(bytes) {
        budget.take(bytes);
    }
    Lease(Lease&& other) noexcept
        : budget_(other.budget_), bytes_(std::exchange(other.bytes_, 0)) {}
    Lease& operator=(Lease&& other) noexcept {
        std::swap(budget_, other.budget_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() { budget_->give_back(bytes_); }

    [[nodiscard]] MemoryBudget& budget() const { return *budget_; }

private:
    MemoryBudget* budget_;
    std::uint64_t bytes_;
};

/// A Buffer that counts against a budget.
template <typename T> class Array : private Lease, public Buffer<T> {
public:
    explicit Array(MemoryBudget& budget, std::size_t size = 0)
        : Lease(budget, footprint(size * sizeof(T))), Buffer<T>(size) {}

    /// Grows to at least `size` items, keeping the contents.
    void ensure(std::size_t size) {
        if (size > this->size()) [[unlikely]] {
            grow(size);
        }
    }

    /// Starts afresh with `size` zeroed items.
    void reset(std::size_t size) {
        *this = Array(budget());
        *this = Array(budget(), size);
    }

private:
    [[gnu::noinline]] void grow(std::size_t size) {
        Array larger(budget(), size + size / 2);
        std::copy(this->begin(), this->end(), larger.begin());
        *this = std::move(larger);
    }
};

} // namespace actimax
