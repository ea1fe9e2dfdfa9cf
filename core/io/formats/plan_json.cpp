// The JSON of `actimax solve`, or just its "plan" array, read as it streams by.

#include "core/io/formats/plan.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/json.hpp"
#include "core/io/text/words.hpp"

#include <charconv>
#include <utility>

namespace actimax {
namespace {

/// Takes a block that is not UTF-8 for Windows-1252, as a table's field is taken.
class AsUtf8 final : public Source {
public:
    explicit AsUtf8(Input input) : input_(std::move(input)) {}

    std::size_t read(char* into, std::size_t size) override {
        if (start_ == block_.size()) {
            constexpr std::size_t step = std::size_t{1} << 16U;
            constexpr std::size_t most_followers = 3;
            const std::string_view bytes = input_.peek(step + most_followers);
            std::size_t end = std::min(step, bytes.size());
            while (end < bytes.size() && is_continuation(bytes[end])) {
                ++end;
            }
            block_ = to_utf8(bytes.substr(0, end));
            start_ = 0;
            input_.skip(end);
        }
        const std::size_t count = block_.copy(into, size, start_);
        start_ += count;
        return count;
    }

private:
    Input input_;
    std::string block_;
    std::size_t start_ = 0;
};

class PlanReader final : public JsonReader {
public:
    PlanReader(const LedgerKind& kind, std::map<std::string, std::string>& recorded)
        : builder_(kind), recorded_(recorded) {}

    Ledger finish() {
        if (!has_plan_) {
            throw Fault("the JSON has no \"plan\" array; give the output of solve --json");
        }
        return std::move(builder_.ledger);
    }

private:
    enum class Place : std::uint8_t { document, plan, entry, record };

    struct Level {
        Place place;
        std::string prefix{}; ///< Of the paths in a record, such as "settings.".
    };

    /// A solve records some thirty short values. These keep any other file from filling the memory.
    static constexpr std::size_t most_recorded = 256;
    static constexpr std::size_t longest_recorded = 1024;

    [[nodiscard]] bool wants(std::string_view key) const override {
        const Level& level = path_.back();
        switch (level.place) {
        case Place::document:
            return is_one_of(key, {"plan", "graph", "settings"});
        case Place::entry:
            return is_one_of(key, {"action", "amount"});
        default:
            return level.prefix == "graph." ? is_one_of(key, {"nodes", "arcs", "fingerprint"})
                                            : level.prefix.size() + key.size() < longest_recorded &&
                                                  recorded_.size() < most_recorded;
        }
    }

    void open(std::string_view key, bool is_list) override {
        const bool at_top = path_.empty();
        if (is_list && (at_top || (path_.back().place == Place::document && key == "plan"))) {
            if (std::exchange(has_plan_, true)) {
                throw Fault(line(), "a second \"plan\" starts here; keep one in a file");
            }
            path_.push_back({Place::plan});
        } else if (at_top) {
            path_.push_back({Place::document});
        } else if (path_.back().place == Place::plan && !is_list) {
            path_.push_back({Place::entry});
        } else if (is_in_plan()) {
            refuse_entry();
        } else {
            path_.push_back({Place::record, path_.back().prefix + std::string(key) + "."});
        }
    }

    void value(std::string_view key, const std::string& text, bool is_number) override {
        if (path_.empty() || path_.back().place == Place::document) {
            return;
        }
        if (!is_in_plan()) {
            if (text.size() < longest_recorded && recorded_.size() < most_recorded) {
                recorded_[path_.back().prefix + std::string(key)] = text;
            }
        } else if (key == "action" && !action_ && (is_number ? all_digits(text) : is_string())) {
            action_ = text;
        } else if (key == "amount" && !amount_ && is_number) {
            // The parser has refused what is too large, and what is too small stays 0.
            std::from_chars(text.data(), text.data() + text.size(), amount_.emplace(0));
        } else if (key == "amount" && is_string()) {
            refuse_entry("the amount " + quote(text) + " is text; write a number without quotes");
        } else {
            refuse_entry();
        }
    }

    void close() override {
        if (path_.back().place == Place::entry) {
            if (!action_ || !amount_) {
                refuse_entry();
            }
            try {
                builder_.add(*action_, amount_, 0);
            } catch (const Fault& fault) {
                refuse_entry(fault.cause());
            }
            action_.reset();
            amount_.reset();
        }
        path_.pop_back();
    }

    [[nodiscard]] bool is_in_plan() const {
        return path_.back().place == Place::plan || path_.back().place == Place::entry;
    }

    [[noreturn]] void refuse_entry(
        const Message& cause =
            R"(this is not an allocation; write {"action": "name", "amount": 0.2})") const {
        throw Fault("entry " + std::to_string(builder_.ledger.size() + 1) +
                    " of the plan: " + cause);
    }

    LedgerBuilder builder_;
    std::map<std::string, std::string>& recorded_;
    std::vector<Level> path_;
    bool has_plan_ = false;
    std::optional<std::string> action_; ///< Of the open entry.
    std::optional<double> amount_;
};

} // namespace

Ledger read_plan_json(Input& input, const LedgerKind& kind,
                      std::map<std::string, std::string>& recorded) {
    input.decode_with<AsUtf8>();
    PlanReader reader(kind, recorded);
    reader.parse_all(input);
    return reader.finish();
}

} // namespace actimax
