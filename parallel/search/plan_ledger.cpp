#include "parallel/search/plan_ledger.hpp"

namespace actimax {

PlanLedger::PlanLedger(Run& run, const PoolIndex& index)
    : index_(index), taken_(run.memory, index.size()),
      chances_(run.memory, index.first_target(index.size())), amounts_(run.memory),
      purse_(index.lattice().budget()) {
    if (index.lattice().strategy().custom) {
        amounts_.reset(index.lattice().strategy().action_count());
        for (const auto [action, amount] : index.lattice().given()) {
            amounts_[action] = amount;
        }
    }
}

const double* PlanLedger::chances(Listed listed, Steps more) {
    double* first = &chances_[index_.first_target(listed)];
    index_.lattice().further_chances(index_.action(listed), taken_[listed], more, amounts_,
                                     index_.met_targets(listed), first);
    return first;
}

void PlanLedger::record(Listed listed, Steps steps) {
    const ActionId action = index_.action(listed);
    steps_.insert(steps_.end(), steps, action);
    taken_[listed] += steps;
    purse_.pay(price(listed), steps);
    if (!amounts_.empty()) {
        amounts_[action] = index_.lattice().amount(action, taken_[listed]);
    }
}

} // namespace actimax
