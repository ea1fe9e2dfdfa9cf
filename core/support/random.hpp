#pragma once

#include <cstdint>

namespace actimax {

/// What a random stream is for. Streams of different purposes are independent.
/// The values are part of what a seed means: add to the end.
enum class Purpose : std::uint8_t {
    trivalency,
    generator,
    selection,
    validation,
    lower_sizing,
    upper_sizing,
    upper_selection,
    simulation,
    baseline,
    pilot,
    ranking,
    loss,
    bounds,
    evaluation,
    spread,
    validating_runs,
};

/// The key of one stream, by XXH3. `index` numbers a piece of work, never a thread.
std::uint64_t stream_key(std::uint64_t seed, Purpose purpose, std::uint64_t index);

inline constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15;
inline constexpr std::uint64_t first_mixer = 0xbf58476d1ce4e5b9;
inline constexpr std::uint64_t second_mixer = 0x94d049bb133111eb;

/// The output function of SplitMix64 (Steele, Lea and Flood), with Stafford's constants.
constexpr std::uint64_t mix(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * first_mixer;
    bits = (bits ^ (bits >> 27U)) * second_mixer;
    return bits ^ (bits >> 31U);
}

/// The upper 64 bits of a product: scales random bits to [0, bound).
constexpr std::uint64_t scale_bits(std::uint64_t bits, std::uint64_t bound) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<std::uint64_t>((static_cast<Wide>(bits) * bound) >> 64U);
}

constexpr double unit_interval(std::uint64_t bits) {
    return static_cast<double>(bits >> 11U) * 0x1p-53;
}

/// SplitMix64.
class Random {
public:
    explicit Random(std::uint64_t key) : state_(key) {}

    std::uint64_t bits() { return mix(state_ += golden_gamma); }
    std::uint64_t below(std::uint64_t bound) { return scale_bits(bits(), bound); }
    double unit() { return unit_interval(bits()); }

private:
    std::uint64_t state_;
};

} // namespace actimax
