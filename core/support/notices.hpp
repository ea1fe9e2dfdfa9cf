#pragma once

#include <actimax/message.hpp>

namespace actimax {

/// Keeps a public result's `notices` and `notice_options` in step.
template <typename Result> void add_notice(Result& result, const Message& notice) {
    result.notice_options.resize(result.notices.size());
    result.notices.push_back(notice.text());
    result.notice_options.push_back(notice.options());
}

} // namespace actimax
