#include "parallel/load/digest.hpp"

#include <xxhash.h>

#include <array>

namespace actimax {

std::uint64_t hash_bytes(std::span<const std::byte> bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

void hash_blocks(std::span<const std::byte> bytes, std::uint64_t offset,
                 std::span<std::uint64_t> hashes) {
    for (std::size_t done = 0; done < bytes.size(); done += digest_block) {
        hashes[(offset + done) / digest_block] =
            hash_bytes(bytes.subspan(done, std::min(digest_block, bytes.size() - done)));
    }
}

std::uint64_t digest_bytes(std::span<const std::byte> bytes, Loading& loading) {
    std::vector<std::uint64_t> hashes(piece_count(bytes.size(), digest_block));
    loading.for_ranges(bytes.size(), digest_block, [&](Range range) {
        hashes[range.piece] = hash_bytes(bytes.subspan(range.first, range.last - range.first));
    });
    return hash_words(hashes);
}

std::uint64_t shape_digest(const Network& network, Loading& loading) {
    if (network.shape_digest) {
        return *network.shape_digest;
    }
    return hash_words(
        std::array{digest(network.labels.numbers, loading), digest(network.labels.text, loading),
                   digest(network.in_offsets, loading), digest(network.tails, loading)});
}

} // namespace actimax
