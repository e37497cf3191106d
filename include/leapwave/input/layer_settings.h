#pragma once

#include <leapwave/input/parameters.h>

/// A run that refines the base mesh, or that resumes, keeps the width of its PML.
namespace leapwave {

/// `finer` is the case `given` on another base mesh, and `widths` are those of the given case. The
/// PML's cells are refined as the base cells are. A box's get no thinner than its new cells.
void keep_matched_layer(Parameters &finer, const Parameters &given, LayerWidths widths);

/// Puts the widths that were chosen into the identity, unless they were given.
void note_layer_widths(Parameters &parameters, const LayerWidths &widths);

/// Tells whether an identity holds the widths, which those of older checkpoints do not.
bool has_layer_widths(const std::map<std::string, std::string> &identity);

/// Takes over the PML of a checkpoint with the identity `stored`, as far as the case leaves it
/// open.
void resume_matched_layer(Parameters &parameters, const std::map<std::string, std::string> &stored);

} // namespace leapwave
