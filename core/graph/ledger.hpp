#pragma once

#include "core/support/buffer.hpp"

#include <atomic>
#include <cstdint>
#include <functional>

namespace actimax {

/// Counts the memory that a graph takes while it is built, so that the limit is met with an error
/// before the allocation. Any thread may use it.
class Ledger {
public:
    /// `require` throws if that many bytes are too many.
    explicit Ledger(std::function<void(double bytes)> require) : require_(std::move(require)) {}

    /// Throws unless `bytes` more would fit.
    void expect(double bytes) const { require_(static_cast<double>(held_.load()) + bytes); }

    void add(std::uint64_t bytes) { require_(static_cast<double>(held_ += bytes)); }
    void remove(std::uint64_t bytes) { held_ -= bytes; }

    template <typename T> Buffer<T> allocate(std::size_t size) {
        add(footprint(size * sizeof(T)));
        return Buffer<T>(size);
    }

    template <typename T> void release(Buffer<T>& buffer) {
        remove(footprint(buffer.bytes()));
        buffer = Buffer<T>();
    }

    /// Gives scratch space at least `size` elements. What it held may be lost.
    template <typename T> void ensure(Buffer<T>& buffer, std::size_t size) {
        if (buffer.size() < size) {
            release(buffer);
            buffer = allocate<T>(size + size / 4);
        }
    }

private:
    std::function<void(double)> require_;
    std::atomic<std::uint64_t> held_ = 0;
};

} // namespace actimax
