#include "core/sampling/turns.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <numeric>

namespace actimax {
namespace {

/// A pool ends with a tour, so each adds an eighth: the pool is then within 6% of any wanted size.
constexpr std::uint64_t tours_to_double = 8;
constexpr std::uint64_t least_tour = 16;

/// So many neighbouring stretches are taken together, and share their cache lines. The blocks are
/// then scattered, so that any part of a tour is a fair sample of it.
constexpr std::uint64_t block = 32;

/// Steps of the golden ratio spread the most evenly, and reach every block if they share no factor.
std::uint64_t scattering_stride(std::uint64_t blocks) {
    auto stride = static_cast<std::uint64_t>(static_cast<double>(blocks) / std::numbers::phi) + 1;
    while (blocks > 0 && std::gcd(stride, blocks) != 1) {
        ++stride;
    }
    return stride;
}

} // namespace

Turns::Turns(std::uint64_t roots, std::uint64_t end) {
    for (std::uint64_t first = 0; first < end; first = tours_.back().end) {
        std::uint64_t size = std::max(first / tours_to_double, least_tour);
        // Roots of equal weight then all get the same number of samples.
        size = std::min(size < roots ? size : size - size % roots, end - first);
        tours_.push_back({first + size, size, scattering_stride(size / block)});
    }
}

const Turns::Tour& Turns::tour_of(std::uint64_t sample) const {
    return *std::ranges::upper_bound(tours_.begin(), tours_.end() - 1, sample, {}, &Tour::end);
}

std::uint64_t Turns::end_from(std::uint64_t samples) const {
    return tours_.empty() || samples == 0 ? samples : tour_of(samples - 1).end;
}

std::uint64_t Turns::end_near(std::uint64_t samples) const {
    if (tours_.empty()) {
        return samples;
    }
    const auto [end, size, stride] = tour_of(samples);
    return end > size && samples + size / 2 < end ? end - size : end;
}

void Turns::deal(std::uint64_t stream, std::uint64_t first, std::span<Luck> samples) const {
    for (std::size_t index = 0; index < samples.size(); ++index) {
        samples[index] = Luck(stream, first + index);
    }
    while (!tours_.empty() && !samples.empty()) {
        const auto [end, size, stride] = tour_of(first);
        const std::uint64_t place = first - (end - size);
        const std::uint64_t blocks = size / block;
        const std::uint64_t width = std::numeric_limits<std::uint64_t>::max() / size;
        std::uint64_t stretch = place / block < blocks
                                    ? place / block * stride % blocks * block + place % block
                                    : place;
        const std::uint64_t count = std::min({block - place % block, end - first, samples.size()});
        for (Luck& luck : samples.first(count)) {
            luck = luck.with_root_in(width * stretch++, width);
        }
        first += count;
        samples = samples.subspan(count);
    }
}

} // namespace actimax
