// The activity's gains can rise, so an old gain is no ceiling. Two things are:
//  - twice the upper bound's old gain, since the activity gains no more than H(N1) + H(N2) does;
//  - under independent activation, the old gain plus its possible drift. The only terms that rise
//    are try(A) * pull(A) and try(B) * pull(B), where the tries stay as they are. By the
//    Cauchy-Schwarz inequality they rise by at most the norm of the tries times the norm of the
//    rise in the pulls, and each step measures its own part of that.

#include "parallel/search/offer_queue.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace actimax {
namespace {

struct Appraisal {
    double activity = 0;
    double upper = 0;
    double squared_tries = 0;

    Appraisal& operator+=(const Appraisal& other) {
        activity += other.activity;
        upper += other.upper;
        squared_tries += other.squared_tries;
        return *this;
    }
};

struct Change {
    double activity = 0;
    double squared_rises = 0;

    Change& operator+=(const Change& other) {
        activity += other.activity;
        squared_rises += other.squared_rises;
        return *this;
    }
};

/// What is known of an action's gain since it was last appraised, over its price.
struct Record {
    double gain;
    double ceiling;
    double norm;
    double drift;
};

constexpr double unknown = std::numeric_limits<double>::infinity();

double squared_rise(double before, double after) {
    const double rise = std::max(0.0, after - before);
    return rise * rise;
}

class DriftingGains final : public Gains {
public:
    DriftingGains(PlanState& state, double tolerance)
        : state_(state), tolerance_(tolerance), records_(state.run().memory, state.index().size()),
          queue_(state, [this](Listed listed) { return appraise(listed); }) {
        for (Listed listed = 0; listed < records_.size(); ++listed) {
            records_[listed] = {unknown, 2 * offer_ceiling(state, listed, Quantity::upper)};
        }
    }

    Offer best() override {
        if (drift_ > horizon_) {
            horizon_ = drift_ + last_drift_ * static_cast<double>(records_.size()) /
                                    state_.run().tuning.greedy.offers_a_step;
            queue_.reset([&](Listed listed) { return ceiling(listed); });
        }
        return queue_.best(tolerance_);
    }

    double take(Listed listed, Steps steps) override {
        const auto cover = [&](RowId row, Coverage tries) {
            const Coverage covered = state_.covered(row);
            const Pulls before = pulls(Quantity::activity, covered);
            const Pulls after = pulls(Quantity::activity, state_.cover(row, tries));
            return Change{sample_gain(Quantity::activity, covered, tries),
                          squared_rise(before.a, after.a) + squared_rise(before.b, after.b)};
        };
        const auto change = state_.sum_over_step<Change>(listed, cover, steps);
        // For a caller's h the drift bounds nothing.
        last_drift_ =
            state_.index().lattice().strategy().custom ? 0 : std::sqrt(change.squared_rises);
        drift_ += last_drift_;
        state_.record(listed, steps);
        records_[listed].gain = unknown;
        queue_.outdate([&](Offer offer) { return ceiling(offer.action); });
        return change.activity;
    }

private:
    /// It holds until the drift passes the horizon.
    [[nodiscard]] double ceiling(Listed listed) const {
        const Record& record = records_[listed];
        const double drifted = record.gain + record.norm * (horizon_ - record.drift);
        return state_.can_take(listed) ? std::min(drifted, record.ceiling) : 0;
    }

    double appraise(Listed listed) {
        Record& record = records_[listed];
        record.drift = drift_;
        if (record.gain == unknown) {
            return appraise_in_full(listed, record);
        }
        record.gain = state_.gain(Quantity::activity, listed) / state_.price(listed);
        return record.gain;
    }

    double appraise_in_full(Listed listed, Record& record) {
        const auto sum = state_.sum_over_step<Appraisal>(listed, [&](RowId row, Coverage tries) {
            const Coverage covered = state_.covered(row);
            return Appraisal{sample_gain(Quantity::activity, covered, tries),
                             sample_gain(Quantity::upper, covered, tries),
                             tries.a * tries.a + tries.b * tries.b};
        });
        const double price = state_.price(listed);
        record.ceiling = 2 * sum.upper / price;
        if (!state_.index().lattice().strategy().custom) {
            record.gain = sum.activity / price;
            record.norm = std::sqrt(sum.squared_tries) / price;
        }
        return sum.activity / price;
    }

    PlanState& state_;
    double tolerance_;
    Array<Record> records_;
    OfferQueue queue_;
    double drift_ = 0;
    double last_drift_ = 0;
    double horizon_ = -1;
};

} // namespace

std::unique_ptr<Gains> make_drifting_gains(PlanState& state, double tolerance) {
    return std::make_unique<DriftingGains>(state, tolerance);
}

} // namespace actimax
