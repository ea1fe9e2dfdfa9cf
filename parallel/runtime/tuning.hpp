#pragma once

// Every constant that sets the solver's policy: how much evidence is enough, and which way of doing
// a job is taken. No claim's truth depends on any of them. Tests change them to reach the paths for
// large inputs on tiny ones, and bench/tuned.cpp to switch a mechanism off.
//
// Constants that only fit a loop to the processor, such as grains and prefetch distances, stay
// beside their loops.

#include <cstddef>
#include <cstdint>

namespace actimax {

/// How far an epoch walks its sides. Too short a quota loosens the ceiling, and too short a depth
/// wastes steps on covering the probes.
struct WalkLimits {
    /// Where cascades flood, nearly every side is either below this or in the giant component.
    /// It must be a power of two.
    std::uint64_t quota = 128;
    /// Several times the bulk at which a side meets a hub, on graphs of millions of arcs.
    std::uint64_t depth = std::uint64_t{1} << 15U;
};

struct Tuning {
    /// The sizes of the certified method's epochs.
    struct Epochs {
        /// A first pool's work and samples, at most: about 10 ms, at 50 million entries a second.
        double first_work = 0x1p19;
        double first_samples = 0x1p16;
        /// With fewer samples than this, not even a first plan is worth making.
        double fewest_samples = 16;
        /// A first validation's work, at most. Whole sides may be as long as the graph.
        double first_validation_work = 0x1p23;
        /// Beyond this epsilon a whole first epoch would often be more than the plan needs.
        double rough_epsilon = 0.15;
        /// Epochs far from the end may grow this much, so that together they cost little.
        double leap = 40;
        /// An epoch that grows less is not worth repeating greedy and validation for.
        double least_growth = 1.25;
        /// A new quota means walking the pool's samples again, which adds a quarter at this growth.
        double worth_walking_again = 4;
        /// Times epsilon^-2: the validation samples of any epoch but the first. A plan that covers
        /// nearly all is known well from fewer, but its proved interval would then be set by the
        /// chance of rare misses. Its sides soon meet a seed, so the second figure times the pool
        /// takes about as long as the pool.
        double least_validation = 100;
        double most_for_range = 4;
        /// Beside a pool that only the gap has made large, this share of it takes a twentieth of
        /// the time, and adds 0.02 to the ratio.
        double least_validation_share = 0.25;
        /// Where the method gives up on a very rare event, at the default epsilon: enough samples
        /// to draw every arc hundreds of times, within a few gigabytes.
        double most_samples_an_arc = 512;
        double least_ceiling = 0x1p22;
        double most_ceiling = 0x1p26;
        /// A validation may take this many times the work of drawing such a pool.
        double most_validation_work = 2;
        /// Greedy on one small pool puts a plan that fills everything in order, up to this many
        /// steps. That many take about as long as the pool does.
        std::uint32_t most_ordered_steps = 10'000;
        /// Whether the pool takes its roots in turn, or at random.
        bool takes_turns = true;
    } epochs;

    /// When a plan has settled.
    struct Settling {
        /// In units of epsilon: the mean of the relative standard errors of a plan's value on the
        /// pool and on fresh draws. Twice the work would then add about 0.02 to the ratio.
        double error = 0.049;
        /// However cheap fresh draws are, their error is at least this share of the pool's. The
        /// rest of it would add 0.01 to the ratio.
        double least_fresh_error = 0.25;
        /// However large the pool, it is at most this share of their sum, so that the gap stays
        /// clear.
        double most_fresh_error = 0.5;
        /// A validation that takes this share of its pool's work is not worth shortening.
        double cheap_validation = 1.0 / 8;
        /// A hit of the index takes greedy and the certificate as long as this much of a walk.
        double work_of_a_hit = 6;
        /// The work grows as a plan's share of the total falls. Below this share, the errors grow
        /// with this power of it: a plan worth a thousandth gives up 0.03 of its ratio, and takes
        /// two fifths of the work.
        double narrow_share = 0.04;
        double thrift = 0.125;
        /// The gap between the plan's value on its own pool and on fresh draws, in the standard
        /// errors that it is to have: about epsilon / 4. A larger pool could gain about half of it.
        double gap_errors = 2.8;
        /// With this many times too few samples the errors are a fifth too large,
        /// which is not worth another epoch. For the same reason no epoch grows by less.
        double near_miss = 1.4;
        /// A better plan is mostly worth a little more, so a forecast is raised by this. A noisy
        /// one is raised until it would be a near miss even if it were this many standard errors
        /// low.
        double forecast_margin = 1.03;
        double forecast_errors = 4;
        /// The gap's own noise takes about a third of what is allowed, and a forecast of the gap is
        /// as noisy, so an epoch aims at half. Where the
        /// gap alone sets the pool's size, there is far less noise, and it aims at up to the
        /// second.
        double aimed_gap_share = 0.5;
        double clear_gap_share = 0.85;
        /// Overfitting falls as 1 / samples once the best actions stand out, and as its root
        /// before. The exponent that undoes it lies between 1 and 2, near 1 where a plan is about
        /// to settle.
        double gap_exponent = 1.1;
        /// A gap that is mostly noise lets a pool grow by this much, which halves the noise.
        double gap_growth = 4;
    } settling;

    /// Larger pools for the sake of the ratio.
    struct Ratio {
        /// A ratio that an epoch raised by less than this factor, or that is within it of its
        /// limit, has stopped rising: the next hundredth would take four times the samples or more.
        double least_rise = 1.01;
        /// An epoch is repeated whole, so it aims a little past the goal and at least doubles the
        /// pools. The limit itself rises with the pools, so a far goal is approached in several.
        double growth_margin = 1.25;
        double least_growth = 2;
        double most_growth = 6;
    } ratio;

    /// The search for the least budget that reaches a target.
    struct Target {
        /// A first guess. Its epoch shows the value of every smaller budget too, and greedy takes
        /// little of its time up to about so many steps.
        double first_steps = 64;
        /// A budget is chosen this much above what seems to be needed: a plan that is too long is
        /// cut down, but one that is too short takes another solve.
        double headroom = 1.2;
        /// The first steps of a plan for a budget that is larger still are no longer a good plan
        /// for theirs, and its ceiling says little about them.
        double most_excess = 1.35;
        /// The value is forecast as a power of the budget, which is trusted only so far.
        double least_growth = 1.3;
        double most_growth = 16;
        double least_elasticity = 0.02;
        /// After so many solves no more are broken off, so that the search ends.
        std::uint64_t most_guesses = 12;
        /// Where neither the caller nor a cap limits the budget, it ends once all further steps
        /// could add less than this share, which is well below what an estimate can tell.
        double flat_share = 0.001;
        /// A proof may take this share more money than the estimate needs, or one step. That leaves
        /// room within a tenth for the estimate's own noise.
        double leeway = 0.06;
        /// Below a plan with a dear step, the search goes on at this share of its cost. With costs
        /// by degree on a real graph, that kept within three solves' time. 0.94 saved up to a sixth
        /// more money, and took up to three times as long again.
        double undercut_share = 0.8;
        /// A plan that is worth this share more than the target is mostly proved as it is.
        double usual_margin = 0.02;
        /// A trial's limit is to be this many times nearer to its estimate than the target is. A
        /// limit is about six standard errors away, so that allows for one of them twice over.
        double caution = 1.35;
        /// In units of the whole plan's validation. A trial is as precise as that, since its
        /// interval is the answer's. It may take the second to save money within the leeway, and
        /// the third to keep within it.
        double least_effort = 1;
        double cheap_effort = 1.5;
        double most_effort = 64;
    } target;

    /// How a baseline's amount is chosen.
    struct Baselines {
        /// Amounts are tried step by step, and later one part in so many apart. The value is flat
        /// near its peak.
        unsigned amount_spacing = 4;
        /// The runs for each amount, before the worse half is dropped and the runs are doubled. For
        /// five amounts that makes about 3,000 in all, a little more than scoring the plan takes.
        std::uint64_t first_runs = 256;
    } baselines;

    /// Limits on time and memory.
    struct Limits {
        /// A pool may take this share of the time that is left. Drawing it is a third to a half of
        /// an epoch on real graphs, or else the last epoch has shown that it is less.
        double sampling_share = 1.0 / 3;
        /// The times of a shorter epoch are mostly those of starting threads and touching pages.
        double timeable_seconds = 0.25;
        /// Validation may take this share of what is then left, and the certificate the rest.
        double validation_share = 0.4;
        /// An epoch's time with its certificate over its time without, on real graphs.
        double with_certificate = 1.33;
        /// Forecasts leave a fifth free: times vary, arrays grow in jumps, and so does the index.
        double usable_time = 0.8;
        double usable_memory = 0.8;
        /// A call that the clock has held back goes on until it has used this share of its time.
        /// One more epoch would then be smaller than the last.
        double least_use = 0.5;
        /// Beside a pool that the memory has cut short, a validation keeps up to so many times its
        /// share. That halves its margin, and adds about a fifth to the time.
        double spare_validation = 4;
        /// An epoch that ran out of memory is tried again at this share of its size, or less.
        double after_refusal = 0.5;
        /// An epoch is certified in case the next is cut short, if that may take this share of the
        /// time left. Forecasts have been too low by half, where the quota changed.
        double risky_share = 0.25;
        /// It is also if the next takes a third of a second to draw, long enough for a signal, and
        /// is so much larger that the certificate adds under a twentieth.
        double long_epoch_work = 0x1p24;
        double worth_insuring = 8;
        /// A last pass and the ceiling take about three passes' time, so with less left than this
        /// many there is no room for another.
        double passes_to_finish = 5;
    } limits;

    /// How far sides are walked.
    struct Walks {
        WalkLimits first;
        /// In units of epsilon: the share by which clipping may overstate the plan. Beyond it the
        /// ratio would lose over a hundredth, and the epoch is repeated.
        double loss = 1.0 / 7;
        /// In units of epsilon: a loss smaller by this much is worth e times the work. At the
        /// default pool size, that much more work would narrow the ceiling's limit by about as
        /// much.
        double loss_worth_work = 1.0 / 10;
        /// A forecast of the loss is noisy, and a quota is chosen only if it keeps this far in
        /// bounds.
        double loss_margin = 0.6;
        /// In units of epsilon: the share of its value that a plan may spend on covering partial
        /// probes. It is a tenth of what overfitting may cost.
        double waste = 1.0 / 50;
        /// In units of epsilon: the ceiling gets the clipped sides for nothing, and so gains what
        /// the plan paid for them. It may gain as much as the confidence limits take, since only
        /// whole samples avoid it.
        double diversion = 1.0 / 2;
        /// An early plan may simply have missed a giant component, so no limit leaps to its size.
        std::uint64_t most_growth = 8;
        /// In units of the mean bulk at which a deep side meets a seed. Probes as deep as the first
        /// are covered without effort. Greedy forces coverage of shallower ones up to about the
        /// logarithm of their number, so below the second it may have spent steps on that.
        double aimed_depth = 24;
        double suspect_depth = 5;
    } walks;

    struct Probes {
        /// A giant component shows in nearly every probe, and a node that is in it only two times
        /// in three is in this many with a chance of 2e-6.
        std::size_t fewest = 32;
        /// They may take this share of the work that the pool took. They correct a loss of about a
        /// hundredth, so they need far less precision.
        double work_share = 1.0 / 24;
        /// Without a guide, a side that is not clipped counts as this likely to be covered. With
        /// one it counts as at least a tenth as likely, since the next plan may cover what the last
        /// did not.
        double guessed_coverage = 0.25;
        double least_coverage = 0.025;
        /// Many nodes are in every one of a few probes by luck. The hubs that really are come
        /// early, so each probe's beginning counts once more, lightly enough to do little but break
        /// ties.
        std::uint64_t beginning_divisor = 16;
        std::size_t beginning_weight_divisor = 256;
        /// A clipped side has been charged for its last nodes without drawing their arcs. Its work
        /// was measured at 0.35 to 0.8 of the quota, on real and generated graphs.
        double work_per_bulk = 0.6;
        /// This many give the clipped samples' part of a running value to about two hundredths.
        std::size_t most_for_steps = 512;
    } probes;

    struct Validation {
        /// The loss gets enough samples that, if it sees none, its limit adds this share to the
        /// main term's own margin. It is then measured on about a twelfth as many. Where that would
        /// take more work than the main term, it gets fewer, down to those that add the whole
        /// margin.
        double loss_margin_share = 1.0 / 4;
        double loss_sample_share = 1.0 / 12;
        /// A pilot, and the estimate of the lower bounds, each take this share of the main work.
        double side_work_share = 1.0 / 32;
        /// This many samples give a mean of their work to a few percent.
        double largest_pilot = 0x1p15;
        /// The lower bound needs a seed that both sides reach. In a giant component they share its
        /// hubs long before this bulk.
        std::uint64_t common_seed_depth = std::uint64_t{1} << 14U;
        /// A given plan's own value is a side result, and gets this share of the work that the new
        /// plans took: its error is then about 1.4 times theirs. A plan that seldom enters a giant
        /// component is far dearer to score, so there is a floor of a few hundredths of a second.
        double given_work_share = 0.5;
        double least_given_work = 0x1p21;
    } validation;

    /// Validation by forward runs. Work is in the walker's units.
    struct Runs {
        /// One unit of the simulator's work, which takes about 5 ns beside the walker's 15.
        double work_unit = 1.0 / 3;
        /// Turning an arc round with its tables, which takes 5 to 25 ns.
        double turning_work = 1;
        /// The graph is turned if the last validation would take this many times as long by
        /// samples.
        double worth_turning = 4;
        /// Runs leave a wider upper limit, so they are used only if all takes this share of the
        /// work.
        double worth_running = 0.7;
        /// In units of epsilon: the relative standard error of the samples beside them, which still
        /// shows a loss of a hundredth to clipping. More follow until the upper limit is within the
        /// second figure of the estimate.
        double error_beside = 0.26;
        double most_high = 1.17;
        /// That takes so many times those samples on average, and is given up at the second.
        double usual_top_up = 2;
        double most_top_up = 8;
        /// A pilot has so many runs, which give their variance to about a fifth, unless they take
        /// this share of the work at stake.
        double pilot_runs = 1024;
        double pilot_share = 1.0 / 128;
        /// A series ends at this many times the work that the pilot foretold. Its error should then
        /// be larger by the cube root of that anyway.
        double most_overrun = 2.5;
        /// The last stages of a series grow by this much, so it overshoots by no more.
        double least_growth = 1.1;
    } runs;

    /// Which nodes a pool stores. An action is dropped once it is clearly below the last plan's
    /// marginal offer.
    struct Sieve {
        /// That offer, scaled to the plan's fresh value, mostly foretells the last pool's to a
        /// tenth. It is lowered to this share, and 0 stores all.
        double margin = 0.9;
        /// An action's count is raised by this many, so one in 700 of those at the level is lost.
        double count_errors = 3;
        /// In units of epsilon: if dropped entries make this share of a ceiling, the pool is drawn
        /// again. The ratio would lose as much as by half the samples.
        double bearable_blame = 0.2;
    } sieve;

    /// Which actions greedy has indexed.
    struct List {
        /// A list ends this far below the last pool's least gain, to allow for that pool's noise: a
        /// gain that rests on 50 samples is seldom more than two standard errors, or 0.3, too high.
        double margin = 0.7;
        /// With nothing to go by, a list starts with this many actions for each step. Any number
        /// gives the same plans; too few cost another run of greedy, and too many a larger index.
        std::size_t first_length = 8;
        /// A list that proved far too short is not extended below this share of the highest ceiling
        /// at once. Counts have a heavy tail, so each such drop lists several times as many
        /// actions.
        double steepest_drop = 0.25;
        /// Times the squared tolerance: greedy does not run again for actions that could add less
        /// than this share to its plan. The tolerance itself costs several times as much.
        double bearable_surplus = 1.0 / 8;
        /// A giant component's hubs are in nearly all of its probes. At first, only the actions
        /// that gain this share of the most that any does from the probes are listed for them.
        double probe_leader_share = 0.75;
        /// A probe that is this likely to have a seed lists no more actions.
        double covered_probe = 0.99;
    } list;

    struct Greedy {
        /// A step may offer a share epsilon less than the best, up to this. Steps of nearly equal
        /// offers mostly all end up in the plan, so it loses about the square of that share.
        double most_tolerance = 0.1;
        /// The tolerance grows from 0 between these numbers of steps. In a short plan, one step can
        /// decide which community the others go to, and there is little time to save.
        double few_steps = 100;
        double many_steps = 400;
        /// Beside the plan for the activity, those for its bounds seldom win, and by a clear margin
        /// when they do. They took two thirds of greedy's time, so they get this many times the
        /// tolerance.
        double also_ran_tolerance = 3;
        /// With prices, the last of the budget goes to whatever still fits. Offers within this
        /// share of it do not say how long the list must be: better ones could add only a part of
        /// it.
        double small_change = 1.0 / 32;
        /// After a sweep, the queue gets the offers above this share of the best. From 0.45 to
        /// 0.75, time and value hardly changed on real graphs.
        double queued_share = 0.55;
        /// The activity's gains may rise, which only a sweep shows. So one follows at the latest
        /// when this share of the rest of the budget is spent, unless that is under the second of
        /// all.
        double stage_share = 1.0 / 3;
        double least_stage = 1.0 / 32;
        /// A sweep is idle if the queue ran dry and yet the best offer has not fallen below this
        /// share of its lowest. Where each step makes the next one's gain, every step would need
        /// one. So many take about as long as the rest of a greedy run does.
        double fallen_share = 0.9;
        unsigned most_idle_sweeps = 16;
        /// The front keeps in order the offers above this share of the best. A plan's offers span a
        /// few dozen such drops, each of which costs a pass over all nodes. 0 keeps all in order.
        double bar_share = 0.7;
        /// For actions of many nodes, the queue is built afresh so seldom that a step pays for
        /// about this many of its offers, which take as long as an appraisal or two.
        double offers_a_step = 1024;
    } greedy;

    /// The local search that follows a tuned ceiling.
    struct Search {
        bool is_used = true;
        /// In units of epsilon: with a smaller gap to the ceiling, there is little to find. No one
        /// step of a long plan matters, so the gap grows with greedy's tolerance, by this factor,
        /// up to epsilon. Below that, no long plan on a real graph gained a thousandth.
        double least_gap = 0.1;
        double for_tolerance = 2;
        /// In units of epsilon: a smaller rise is mostly the pool's luck, and not worth another
        /// validation.
        double least_rise = 0.025;
        /// Its work: some milliseconds, which nearly always find the best plan on a graph of a few
        /// dozen nodes, and for each of the pool's entries so much times the cube of the gap. A
        /// gap of a fifth then adds about a twentieth to the time.
        double least_work = 0x1p21;
        double work_for_gap = 300;
        /// Less work than so many passes over its rows is too little to find anything, and it then
        /// only tries its starts.
        double least_sweeps = 12;
        /// It ends sooner after so many moves for each action that have gained less than the share.
        double idle_moves = 60;
        double least_progress = 1e-4;
        /// A move may fund so many rows that overlap. With one, it missed the optimum of two small
        /// problems in 300, by up to a tenth.
        std::uint32_t most_cluster_rows = 4;
        /// It may also try so many of the ceiling's favourites, and of the most frequent actions.
        std::size_t spare_actions = 64;
        /// Ties among the most frequent may add any number, so there is a limit, well above that.
        std::size_t most_frequent = 256;
        /// The lotteries are rounded up to so many budgets, and then peeled.
        double peeled_budgets = 2;
        /// Steps that are changed together may stand in for each other, so the offers are renewed
        /// when this share of the way is gone.
        double batch_share = 1.0 / 3;
    } search;

    struct Certificate {
        /// Its passes, times epsilon. At the default, twice as many would add 0.005 to the ratio
        /// and a fifth to the time. On the way to a caller's ratio, only the ratio counts.
        double passes_at_one = 0.9;
        double passes_for_a_ratio = 1.6;
        /// A ceiling that stays loose is tuned again with up to this many times the passes, if
        /// those take no longer than drawing the pool. That adds 0.015 to 0.04 to the ratio.
        double most_for_cheap_passes = 2;
        /// Tuning counts as dear once a search takes this share of an epoch's work on its pool. The
        /// figure was judged on the atlas.
        double dear_search = 0.5;
        unsigned fewest_passes = 4;
        unsigned most_passes = 40;
        /// A first tuning has no more than this, which shows well enough what its list lacks.
        unsigned most_first_passes = 9;
        /// Over the passes: the share that unlisted actions must add to the ceiling for the tuning
        /// to be repeated with them, which doubles its time. By default that is 4%.
        double worth_widening = 0.36;
        /// Up to so many times the plan, a ceiling is tight. The linear cuts give that wherever
        /// they suit a real graph.
        double tight_ceiling = 1.25;
        /// New multipliers make new rivals, so it may be repeated more than once.
        unsigned most_widenings = 2;
        /// An action whose steps may carry this share of the last load is then tuned for too.
        double rival_share = 0.8;
        /// An action takes as long to tune as about this many entries do. A small pool on a large
        /// graph has far more actions than that, each in a sample or two.
        std::uint64_t entries_for_an_action = 32;
        /// The fractional plan is spread over several times as many actions as a plan has steps.
        std::uint64_t actions_for_a_step = 8;
        /// The last load that the budget buys is seldom below greedy's least gain, so an action is
        /// left out if all its samples come to less than this share of that.
        double hopeless_share = 0.9;
        /// With more kinds of unlisted target than this, pricing each takes longer than it saves.
        std::size_t most_kinds = 256;
        /// So many of an action's amounts are priced one by one, and later ones in blocks that lose
        /// one part in as many.
        std::uint32_t exact_amounts = 256;
    } certificate;

    /// The passes that tune the multipliers. These were chosen by the ratio that they gave on real
    /// graphs under both models, and nearby values moved it by less than 0.005.
    struct Lotteries {
        /// A row shares its weight among the cuts within this share of its least, ever more
        /// narrowly.
        double first_softness = 0.25;
        double sharpening = 0.75;
        /// But it stays this many times the plan's shortfall, or the two would swing about each
        /// other. With only three cuts a row jumps from one to another, and needs more.
        double usual_caution = 0.3;
        double plain_caution = 2;
        /// A sharper choice answers more strongly to a move, so the moves shrink.
        double first_stride = 5;
        double last_stride = 3;
        /// For this share of the passes the plan is far off, and a quarter of the rows shows the
        /// way.
        double rough_share = 0.3;
        /// The share of the budget that starts on greedy's plan; the rest is spread evenly. The
        /// relaxed optimum is spread widely, and 0.02 to 0.25 did alike where 0.5 lost a hundredth.
        float start_share = 0.1F;
        /// A later tuning starts with this share on the last one's lotteries, and for the same
        /// budget it is spared the second share of its passes. Sweeps then prove what solves do.
        float recalled_share = 0.9F;
        double spared_share = 0.75;
        /// As in Rprop (Riedmiller and Braun), a lottery that turns back slows down, and others
        /// speed up.
        float after_turning = 0.6F;
        float after_going_on = 1.2F;
        float fastest_pace = 2;
    } lotteries;

    /// The pair cut. The figures for its passes were chosen by the ceilings of eight problems on
    /// real graphs, and nearby values moved their mean by about 0.005.
    struct Pairs {
        /// It is tried if it looks like saving this share of the rows' value. On real graphs it
        /// gained next to nothing below that. Above the second figure it always beat the linear
        /// cuts, so those are then not tuned any further.
        double least_gain = 0.1;
        double sure_gain = 0.3;
        /// It lists the actions whose appearances come to this share of greedy's marginal offer.
        /// The ceiling's own last load was never found lower.
        double list_margin = 0.7;
        /// The rows are chosen after so many passes over this fraction of them, or else this many.
        unsigned rough_passes = 3;
        std::size_t rough_divisor = 8;
        std::size_t rough_rows = std::size_t{1} << 16U;
        /// An action's best partners carry about this many times what the lotteries' mean would.
        /// Actions that reach many nodes differ less from each other, and have the second figure.
        double partner_excess = 2;
        double wide_partner_excess = 1.25;
        /// In a row that is worth more than this, a sum of chances is far above their H.
        double most_value = 0.5;
        /// A row's work grows with the square of its length. Longer rows are few, and mostly likely
        /// enough to have seeds that the linear cuts fit them.
        std::uint32_t most_row_work = 8192;
        /// All rows together may take this much for each entry, which bounds the matrix at a few
        /// times the size of the index.
        double work_for_an_entry = 8;
        /// A pass over the matrix takes about a fifth as long as one over the rows.
        unsigned passes_for_one = 5;
        /// During this share of the passes, and once in so many, the other rows choose their cuts
        /// again with this softness. They do not if they have less than the last share of the
        /// value.
        double early_share = 0.7;
        unsigned passes_for_a_choice = 4;
        double softness = 0.1;
        double least_kept = 0.05;
        /// See `Softness`. There is one more squaring in the second half.
        double first_band = 0.3;
        double last_band = 0.08;
        unsigned first_squarings = 3;
        double first_stride = 7;
        double last_stride = 3;
        /// Tolls move as lotteries do, but never stand still, since their partners' tolls drift.
        float after_turning = 0.7F;
        float after_going_on = 1.3F;
        float slowest_pace = 0.1F;
        float fastest_pace = 2;
    } pairs;

    /// Where work is large enough to take another path.
    struct Sharing {
        /// A loop over more hits or rows than this is worth a barrier. Most miss the cache, so they
        /// take about five microseconds, which is a few barriers.
        std::size_t hits = 1024;
        /// Fewer updates of one step than this are not worth a barrier and a look at every offer.
        std::size_t updates = std::size_t{1} << 14U;
        /// A thread's copy of so many totals, half a MiB, stays in its core's cache.
        std::size_t cached_keys = std::size_t{1} << 16U;
        /// An add to shared totals took up to eight times a plain one, between cores with no cache
        /// in common. So it takes this many threads to be sure of a gain.
        std::size_t threads_to_share = 8;
    } sharing;
};

const Tuning& default_tuning();

} // namespace actimax
