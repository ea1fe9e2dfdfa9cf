#pragma once

#include "core/graph/labels.hpp"
#include "core/io/assembly/spool.hpp"

#include <string>
#include <vector>

namespace actimax {

/// Warnings of labels that are distinct as written, but probably not as meant.
std::vector<std::string> suspicious_labels(const Labels& labels, Workspace& budget);

/// To follow "is unknown": a name's invisible characters, and a label that looks like it.
std::string spelling_hint(std::string_view unknown, const Labels& labels);

} // namespace actimax
