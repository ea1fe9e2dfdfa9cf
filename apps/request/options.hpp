#pragma once

// The options that commands are put together from: each reads its text into the Arguments.

#include "request/arguments.hpp"
#include "request/values.hpp"

#include <functional>
#include <string>
#include <vector>

namespace actimax::app {

struct Option {
    std::string names;       ///< "--seed", or "-k,--budget".
    std::string placeholder; ///< Empty for a flag.
    std::string help;
    std::function<void(Arguments&, const Value&)> store;
    bool required = false;
    std::string excludes; ///< Another option that cannot be given with this one.
    bool adds_up = false; ///< Whether every mention counts, and not only the last.
};

struct OptionGroup {
    std::string title;
    std::vector<Option> options;
};

OptionGroup reading();
OptionGroup people();

/// This ends with a command's `own` options.
OptionGroup campaign(std::vector<Option> own);

// These groups start with a command's `own` options.
OptionGroup problem(std::vector<Option> own);
OptionGroup accuracy(std::vector<Option> own);
OptionGroup running(std::vector<Option> own);
OptionGroup results(std::vector<Option> own);

Option model();
Option rounds();
Option output(const std::string& help, bool required = false);

/// The options that several commands share.
struct Shared {
    Option budget;
    Option step;
    Option method;
    Option epsilon;
    Option samples;
    Option runs;
    Option seed;
    Option threads;
    Option report;
    Option charts;
    Option exclude;
    Option include;
};

Shared shared_options();

unsigned thread_count(const Value& value);

/// A value of --probability.
std::string probability_rule(const Value& value);

template <typename Enum> Enum chosen(const Value& value) {
    return static_cast<Enum>(value.choice(words_for(Enum{})));
}

} // namespace actimax::app
