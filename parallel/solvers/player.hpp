#pragma once

#include "parallel/bounds/tuned_ceiling.hpp"
#include "parallel/solvers/next_epoch.hpp"
#include "parallel/solvers/scoreboard.hpp"

namespace actimax {

/// What it takes to draw one sample under the first quota, and for greedy to search it.
double first_sample_work(SampleSource& source, const Lattice& lattice, const Tuning& tuning);

/// The pool, and what is known of it. It may outlive a budget, and serve the next.
struct Stock {
    explicit Stock(bool for_sweep) : is_for_sweep(for_sweep) {}

    /// A sweep wants no contributions, and its budgets skip what did the last one no good.
    bool is_for_sweep;
    std::optional<Pool> pool;
    double sampling_seconds = 0; ///< Of the whole pool.
    double sieve_level = 0;      ///< For the next samples.
    double sieved_at = 0;        ///< The highest level in the pool.
    bool is_oversieved = false;
    /// Of the last ceiling, if that was tight. Only then does the next epoch take any shortcut to
    /// its own.
    std::optional<Array<Favourite>> favourites;
    bool was_search_in_vain = false; ///< Whether the last local search found nothing.

    /// What the last budget came to.
    struct Lesson {
        Observed last;
        double budget;
        std::vector<double> curve; ///< Of its plan.
        ListHints hints;
        bool has_direct_led; ///< Whether neither bound's plan was better on the pool.
    };
    std::optional<Lesson> lesson;
};

/// Carries out the certified method's epochs, and posts their results on the board.
class Player {
public:
    Player(Run& run, const Problem& problem, SampleSource& source, Scoreboard& board, Stock& stock);

    /// Grows the pool, probes it, runs greedy and validates the plans.
    Observed play(const Epoch& epoch);

    /// Tunes a ceiling for the epoch that has just been played, and looks for a better plan where
    /// that leaves room for one.
    void prove(const Proof& proof, Observed& seen);

    /// Validates the first steps of a plan that the `last` epoch has validated, `effort` times as
    /// precisely.
    void validate_start(const Contender& whole, std::size_t steps, double effort,
                        const Epoch& last);

    /// Gives the leading plan its contributions, if the pool is still there.
    void explain();

    /// Leaves the stock its lesson. `last` is the epoch that has just been played.
    void hand_over(const Observed& last);

    /// Whether the last epoch's pool and search are still there.
    [[nodiscard]] bool has_pool() const { return selection_.index != nullptr; }

    /// Frees all that it holds. It must follow an epoch that a limit has interrupted.
    void forget();

private:
    void draw(const Epoch& epoch);
    void search(const Epoch& epoch);
    double validate(const Epoch& epoch);
    double post(std::vector<Contender> contenders, std::size_t favourite, double samples,
                const Epoch& epoch);
    void search_further(std::span<const Favourite> favourites, Observed& seen);
    void judge_plans(Observed& seen);
    void judge_sieve(double blame, Observed& seen);
    void forget_pool();

    Run& run_;
    const Problem& problem_;
    SampleSource& source_;
    Scoreboard& board_;
    RunValidator runs_;
    std::optional<Selector> selector_;
    Stock& stock_;
    std::optional<Pool>& pool_ = stock_.pool;
    Probes probes_;
    Selection selection_;
    /// What a validation takes over from its pool, which may be gone by the next.
    struct {
        Clipping clipping;
        double share = 0;
        double spread = 0;
        double speed = 0;
        double samples = 0; ///< Those that it had the work for.
    } scoring_;
    StepList bettered_; ///< The last plan that local search has found.
};

} // namespace actimax
