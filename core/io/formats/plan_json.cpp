// The JSON of `actimax solve`, or just its "plan" array.

#include "core/io/formats/plan.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/records.hpp"

#include <nlohmann/json.hpp>

namespace actimax {
namespace {

using Json = nlohmann::json;

Json parse(Input& input) {
    constexpr std::size_t largest = std::size_t{1} << 28U;
    const std::string text = to_utf8(input.peek(largest + 1));
    if (text.size() > largest) {
        throw Fault("the JSON is larger than the limit of 256 MiB; give the plan as CSV");
    }
    const auto within_limit = [](int depth) { return depth <= static_cast<int>(max_nesting); };
    int depth = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < text.size() && within_limit(depth); ++at) {
        const char c = text[at];
        at += in_string && c == '\\' ? 1 : 0;
        in_string = in_string != (c == '"');
        depth += in_string ? 0 : c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
        depth = std::max(depth, 0);
    }
    if (!within_limit(depth)) {
        throw Fault("the JSON nests deeper than the limit of 100; give the output of solve --json");
    }
    try {
        return Json::parse(text);
    } catch (const Json::parse_error& error) {
        const std::string_view before = std::string_view(text).substr(0, error.byte - 1);
        throw Fault(1 + count_line_breaks(before),
                    "the JSON is malformed or cut short; give the whole output of solve --json");
    } catch (const Json::out_of_range&) {
        throw Fault("the JSON holds a number that is not finite; correct it");
    }
}

void add_entry(const Json& entry, LedgerBuilder& builder) {
    const auto action = entry.find("action");
    const auto amount = entry.find("amount");
    if (action == entry.end() || amount == entry.end() || !amount->is_number() ||
        !(action->is_string() || action->is_number_unsigned())) {
        throw Fault(R"(this is not an allocation; write {"action": "name", "amount": 0.2})");
    }
    builder.add(action->is_string() ? action->get<std::string>()
                                    : std::to_string(action->get<std::uint64_t>()),
                amount->get<double>(), 0);
}

} // namespace

Ledger read_plan_json(Input& input, const LedgerKind& kind) {
    const Json document = parse(input);
    const auto inner = document.find("plan");
    const Json& entries = inner != document.end() ? *inner : document;
    if (!entries.is_array()) {
        throw Fault("the JSON has no \"plan\" array; give the output of solve --json");
    }
    LedgerBuilder builder(kind);
    for (const Json& entry : entries) {
        try {
            add_entry(entry, builder);
        } catch (const Fault& fault) {
            throw Fault("entry " + std::to_string(builder.ledger.size() + 1) +
                        " of the plan: " + fault.cause());
        }
    }
    return std::move(builder.ledger);
}

} // namespace actimax
