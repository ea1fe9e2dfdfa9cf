#include "core/support/buffer.hpp"

#include "core/system/system.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <new>

namespace actimax {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;
constexpr std::align_val_t cache_line{64};

#ifdef __SANITIZE_ADDRESS__
// The sanitizer guards the heap, not mappings.
constexpr std::size_t smallest_mapping = std::size_t{64} << 20U;
#else
// The heap would keep what a thread has freed for that thread alone.
constexpr std::size_t smallest_mapping = huge_page / 8;
#endif

std::size_t round_up(std::size_t value, std::size_t unit) {
    return (value + unit - 1) / unit * unit;
}

void* map(std::size_t bytes) {
    void* mapping = os::map_pages(bytes);
    if (mapping == nullptr) {
        throw std::bad_alloc();
    }
    return mapping;
}

/// Only aligned ranges get huge pages, so map more than is needed and trim both ends.
void* map_aligned(std::size_t bytes) {
    const std::size_t length = footprint(bytes);
    void* mapping = map(length + huge_page);
    const auto address = reinterpret_cast<std::uintptr_t>(mapping);
    const std::size_t lead = round_up(address, huge_page) - address;
    char* start = static_cast<char*>(mapping) + lead;
    if (lead > 0) {
        munmap(mapping, lead);
    }
    munmap(start + length, huge_page - lead);
    os::prefer_huge_pages(start, length);
    return start;
}

} // namespace

bool takes_huge_pages(std::size_t bytes) {
    return bytes >= std::max(smallest_mapping, huge_page / 2 + 1);
}

// A tail of small pages would take longer to fault in than one more huge page.
std::size_t footprint(std::size_t bytes) {
    return takes_huge_pages(bytes) ? round_up(bytes, huge_page) : bytes;
}

void* allocate_pages(std::size_t bytes) {
    if (bytes == 0) {
        return nullptr;
    }
    if (bytes >= smallest_mapping) {
        return takes_huge_pages(bytes) ? map_aligned(bytes) : map(bytes);
    }
    return std::memset(::operator new(bytes, cache_line), 0, bytes);
}

void free_pages(void* memory, std::size_t bytes) noexcept {
    if (bytes >= smallest_mapping) {
        munmap(memory, footprint(bytes));
    } else {
        ::operator delete(memory, cache_line);
    }
}

} // namespace actimax
