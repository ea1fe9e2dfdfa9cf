#pragma once

#include "request/arguments.hpp"

namespace actimax::app {

/// Reads the files of --audience, --costs and --given into the campaign of `arguments.solve`, and
/// gives `arguments.evaluate` the same. Returns the readers' notices. `reading` is asked anew for
/// each file, since less time and memory are left by then.
std::vector<Message> read_campaign(Arguments& arguments, const Strategy& strategy,
                                   const std::function<TableReading()>& reading);

/// The members of an audience that have any weight.
std::size_t member_count(const std::vector<AudienceMember>& audience);

/// The actions that a plan gives anything.
std::size_t funded_count(const Plan& plan);

} // namespace actimax::app
