#pragma once

// The program's messages as a Python user reads them.

#include "session/host.hpp"

#include <actimax/message.hpp>

#include <string>
#include <vector>

namespace actimax::python {

/// Names keywords where the program names its options: --model ic becomes model="ic".
std::string in_python_terms(const Message& message);

/// The same for a result's notices.
std::vector<std::string> in_python_terms(const std::vector<std::string>& notices,
                                         const std::vector<std::vector<OptionMention>>& options);

/// The keyword of each option that the message names.
std::vector<std::string> keywords_in(const Message& message);

app::Phrases python_phrases();

} // namespace actimax::python
