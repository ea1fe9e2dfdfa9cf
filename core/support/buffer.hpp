#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace actimax {

/// Zeroed memory. Large blocks come straight from the kernel, on huge pages where it has them,
/// cost nothing until they are touched, and go back to it when freed.
void* allocate_pages(std::size_t bytes);
void free_pages(void* memory, std::size_t bytes) noexcept;

bool takes_huge_pages(std::size_t bytes);

/// The memory that a block of `bytes` takes once it is touched.
std::size_t footprint(std::size_t bytes);

/// A zeroed array of fixed size. Unlike a vector's, its pages are first touched by the threads
/// that fill it.
template <typename T> class Buffer {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    Buffer() = default;
    explicit Buffer(std::size_t size)
        : data_(static_cast<T*>(allocate_pages(size * sizeof(T)))), size_(size) {}
    Buffer(Buffer&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        return *this;
    }
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() { free_pages(data_, bytes()); }

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t bytes() const { return size_ * sizeof(T); }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] T* data() { return data_; }
    [[nodiscard]] const T* data() const { return data_; }
    [[nodiscard]] T* begin() { return data_; }
    [[nodiscard]] const T* begin() const { return data_; }
    [[nodiscard]] T* end() { return data_ + size_; }
    [[nodiscard]] const T* end() const { return data_ + size_; }
    T& operator[](std::size_t index) { return data_[index]; }
    const T& operator[](std::size_t index) const { return data_[index]; }

    [[nodiscard]] std::span<const T> slice(std::size_t first, std::size_t last) const {
        return {data_ + first, data_ + last};
    }

private:
    T* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace actimax
