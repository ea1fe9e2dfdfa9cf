#pragma once

#include <cstdint>
#include <optional>

namespace actimax {

/// The failure probability that `delta` or `ell` asks for. Throws InputError if they are wrong.
double resolve_delta(std::optional<double> delta, double ell, std::uint64_t arcs);

} // namespace actimax
