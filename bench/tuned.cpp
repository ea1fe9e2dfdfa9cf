// With the program's sources, this makes actimax_tuned: the same program under another policy.
// ACTIMAX_TUNING lists the changes, as in search.is_used=0,settling.error=0.05.

#include "parallel/runtime/tuning.hpp"

#include <actimax/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>
#include <map>
#include <ranges>
#include <sstream>
#include <string>
#include <variant>

namespace actimax {
namespace {

using Field = std::variant<double*, unsigned*, std::uint64_t*, bool*>;

/// The switches of the optional mechanisms, and the figures that cost the most. Any other may join.
std::map<std::string, Field> fields_of(Tuning& tuning) {
    return {{"epochs.leap", &tuning.epochs.leap},
            {"settling.error", &tuning.settling.error},
            {"settling.gap_errors", &tuning.settling.gap_errors},
            {"settling.thrift", &tuning.settling.thrift},
            {"settling.narrow_share", &tuning.settling.narrow_share},
            {"epochs.takes_turns", &tuning.epochs.takes_turns},
            {"runs.work_unit", &tuning.runs.work_unit},
            {"runs.worth_running", &tuning.runs.worth_running},
            {"runs.worth_turning", &tuning.runs.worth_turning},
            {"settling.least_fresh_error", &tuning.settling.least_fresh_error},
            {"runs.turning_work", &tuning.runs.turning_work},
            {"sieve.bearable_blame", &tuning.sieve.bearable_blame},
            {"walks.loss", &tuning.walks.loss},
            {"walks.loss_worth_work", &tuning.walks.loss_worth_work},
            {"settling.aimed_gap_share", &tuning.settling.aimed_gap_share},
            {"settling.gap_exponent", &tuning.settling.gap_exponent},
            {"certificate.most_for_cheap_passes", &tuning.certificate.most_for_cheap_passes},
            {"sieve.margin", &tuning.sieve.margin},
            {"sieve.count_errors", &tuning.sieve.count_errors},
            {"greedy.most_tolerance", &tuning.greedy.most_tolerance},
            {"greedy.bar_share", &tuning.greedy.bar_share},
            {"search.is_used", &tuning.search.is_used},
            {"search.least_work", &tuning.search.least_work},
            {"search.work_for_gap", &tuning.search.work_for_gap},
            {"settling.most_fresh_error", &tuning.settling.most_fresh_error},
            {"pairs.least_gain", &tuning.pairs.least_gain},
            {"pairs.sure_gain", &tuning.pairs.sure_gain},
            {"pairs.partner_excess", &tuning.pairs.partner_excess},
            {"pairs.most_value", &tuning.pairs.most_value},
            {"pairs.passes_for_one", &tuning.pairs.passes_for_one},
            {"certificate.passes_for_a_ratio", &tuning.certificate.passes_for_a_ratio},
            {"certificate.most_passes", &tuning.certificate.most_passes},
            {"certificate.passes_at_one", &tuning.certificate.passes_at_one},
            {"certificate.most_widenings", &tuning.certificate.most_widenings},
            {"lotteries.spared_share", &tuning.lotteries.spared_share},
            {"greedy.most_idle_sweeps", &tuning.greedy.most_idle_sweeps},
            {"walks.first.quota", &tuning.walks.first.quota}};
}

Tuning changed_by(const char* changes) {
    Tuning tuning;
    const std::map<std::string, Field> fields = fields_of(tuning);
    std::istringstream list(changes != nullptr ? changes : "");
    for (std::string change; std::getline(list, change, ',');) {
        std::istringstream text(change);
        std::string name;
        std::getline(text, name, '=');
        const auto field = fields.find(name);
        const auto read = [&](auto* value) { return text >> *value && text.eof(); };
        if (field == fields.end() || !std::visit(read, field->second)) {
            throw InputError(fmt::format("ACTIMAX_TUNING has '{}'; give NAME=NUMBER for any of {}",
                                         change, fmt::join(fields | std::views::keys, ", ")));
        }
    }
    return tuning;
}

} // namespace

// The library is an archive, so the linker takes this one and never looks at the library's.
const Tuning& default_tuning() {
    static const Tuning tuning = changed_by(std::getenv("ACTIMAX_TUNING"));
    return tuning;
}

} // namespace actimax
