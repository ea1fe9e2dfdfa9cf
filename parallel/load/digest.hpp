#pragma once

// An array's digest is the XXH3 of its blocks' XXH3s, so that threads can share the work.

#include "core/io/assembly/network.hpp"
#include "parallel/load/loading.hpp"

#include <span>

namespace actimax {

inline constexpr std::size_t digest_block = std::size_t{1} << 18U;

std::uint64_t hash_bytes(std::span<const std::byte> bytes);

inline std::uint64_t hash_words(std::span<const std::uint64_t> words) {
    return hash_bytes(std::as_bytes(words));
}

/// Notes the hashes of the blocks in `bytes`, which start at `offset` of their array.
void hash_blocks(std::span<const std::byte> bytes, std::uint64_t offset,
                 std::span<std::uint64_t> hashes);

std::uint64_t digest_bytes(std::span<const std::byte> bytes, Loading& loading);

template <typename T> std::uint64_t digest(const Buffer<T>& array, Loading& loading) {
    return digest_bytes(std::as_bytes(std::span(array.data(), array.size())), loading);
}

template <typename T> std::uint64_t digest(const ArcArray<T>& array, Loading& loading) {
    std::vector<std::uint64_t> hashes(piece_count(array.bytes(), digest_block));
    PerThread<std::vector<T>> rooms(loading.workers);
    loading.for_ranges(array.size(), digest_block / sizeof(T), [&](Range range) {
        hashes[range.piece] =
            hash_bytes(std::as_bytes(array.slice(range.first, range.last, rooms.local())));
    });
    return hash_words(hashes);
}

/// The hash of the digests of the labels' two arrays, the offsets and the tails.
std::uint64_t shape_digest(const Network& network, Loading& loading);

} // namespace actimax
