#pragma once

#include "request/arguments.hpp"

namespace actimax::app {

/// Reads the campaign's files, but for --include, into the campaign of `arguments.solve`, and gives
/// `arguments.evaluate` the same. Also reads the people. Returns the readers' notices. `reading` is
/// asked anew for each file, since less time and memory are left by then.
std::vector<Message> read_campaign(Arguments& arguments, const Strategy& strategy,
                                   const std::function<TableReading()>& reading);

/// About what they take, with the reach of their groups.
std::uint64_t bytes_of_people(const People& people);

/// The members of an audience that have any weight.
std::size_t member_count(const std::vector<AudienceMember>& audience);

/// The actions that a plan gives anything.
std::size_t funded_count(const Plan& plan);

} // namespace actimax::app
