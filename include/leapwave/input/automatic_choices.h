#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

class SettingReader;

/// Every `auto` is settled here, to a value or to a rule that each mesh applies. It needs the time,
/// the degree and the method to have been read.
void settle_automatic_choices(SettingReader &in);

/// Tells whether no key asks for order 2.
bool allows_order_4(const Parameters &parameters);

/// A resumed run keeps what `auto` meant when its checkpoint, with the identity `stored`, was
/// written.
Parameters with_earlier_defaults(Parameters parameters,
                                 const std::map<std::string, std::string> &stored);

} // namespace leapwave
