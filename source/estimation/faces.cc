#include <leapwave/estimation/faces.h>

#include <numeric>

namespace leapwave {
namespace {

using kernel::FacePair;

struct Neighbourhood {
  double speed, weight, stretch;
};

class FaceTableBuilder {
public:
  FaceTableBuilder(const Space &space, const std::vector<double> &stretch, FaceTable &table)
      : space(space), layout(space.layout()), geometry(space.geometry()), stretch(stretch),
        table(table), places(space.mesh().n_cells()) {}

  void build() {
    lay_out_fluxes();
    space.mesh().triangulation().for_each_face([&](const Face &face) { add(face); });
    add_remote_faces();
    sort_by_batch();
  }

private:
  struct Place {
    Index batch, position;
  };

  Neighbourhood neighbourhood(int cell) const {
    const Material &mean = space.media()[cell].mean;
    return {mean.least_speed(), mean.weight, stretch.empty() ? 1 : stretch[cell]};
  }

  /// The weight is h^{2σ−1}/(c^{2σ} w) over the area, as fluxes are per unit of reference area.
  static std::array<double, 2> weights(double h, double area, const Neighbourhood &a,
                                       const Neighbourhood &b, double share) {
    const double speed = (a.speed + b.speed) / 2, crossing = h / speed;
    const double first = share * crossing / (speed * (a.weight + b.weight) / 2 * area);
    return {first, first * crossing * crossing};
  }

  void lay_out_fluxes() {
    const int dimension = space.dimension(), lanes = layout.lanes;
    FaceTable::Start next;
    for (Index number = 0; number < layout.batches.size(); ++number) {
      const kernel::Batch &batch = layout.batches[number];
      const int n_cells = power(batch.width, dimension);
      table.starts.push_back(next);
      next.flux += 2 * dimension * power(batch.width, dimension - 1) * table.n_face_points * lanes;
      next.inner_weight += dimension * lanes * (batch.has_varying_mass ? n_cells : 1);
      for (Index position = batch.first_cell; position < batch.first_cell + n_cells * lanes;
           ++position)
        if (layout.cell_at[position] >= 0)
          places[layout.cell_at[position]] = {number, position};
    }
    table.starts.push_back(next);
    table.n_fluxes = next.flux;
    for (Vector &inner : table.inner_weights)
      inner.resize(next.inner_weight);
    for (Index number = 0; number < layout.batches.size(); ++number)
      if (layout.batches[number].width > 1)
        weigh_inner_faces(layout.batches[number], table.starts[number].inner_weight);
  }

  void weigh_inner_faces(const kernel::Batch &batch, Index first) {
    const int dimension = space.dimension(), lanes = layout.lanes;
    const int n_cells = batch.has_varying_mass ? power(batch.width, dimension) : 1;
    for (int lane = 0; lane < lanes && layout.cell_at[batch.first_cell + lane] >= 0; ++lane) {
      const int *cells = &layout.cell_at[batch.first_cell + lane];
      for (int d = 0; d < dimension; ++d) {
        const FaceSize size = geometry.face_size(space.mesh().cells()[*cells], 2 * d);
        for (int i = 0, stride = power(batch.width, d); i < n_cells; ++i) {
          const Neighbourhood own = neighbourhood(cells[i * lanes]);
          const Neighbourhood below = neighbourhood(cells[(i < stride ? i : i - stride) * lanes]);
          const auto both = weights(size.diameter * std::max(own.stretch, below.stretch), size.area,
                                    own, below, 0.5);
          for (int order = 0; order < 2; ++order)
            table.inner_weights[order][first + (i * dimension + d) * lanes + lane] = both[order];
        }
      }
    }
  }

  void sort_by_batch() {
    const auto batch_of = [&](const FacePair &pair) {
      return places[layout.cell_at[std::min(pair.cell[0], pair.cell[1])]].batch;
    };
    std::vector<Index> next(table.starts.size());
    for (const FacePair &pair : table.pairs)
      ++next[batch_of(pair) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t number = 0; number < next.size(); ++number)
      table.starts[number].pair = next[number];
    std::vector<Index> targets;
    targets.reserve(table.pairs.size());
    for (const FacePair &pair : table.pairs)
      targets.push_back(next[batch_of(pair)]++);
    const auto rearrange = [&](auto &list) {
      const auto unsorted = list;
      for (std::size_t i = 0; i < list.size(); ++i)
        list[targets[i]] = unsorted[i];
    };
    rearrange(table.pairs);
    std::ranges::for_each(table.pair_weights, rearrange);
  }

  Index flux_of(const Face::Side &side) const {
    const auto [number, position] = places[side.index];
    const int width = layout.batches[number].width, lanes = layout.lanes, d = side.face / 2;
    const int offset = static_cast<int>(position - layout.batches[number].first_cell);
    const int in_patch = offset / lanes;
    const std::array place{in_patch % width, in_patch / width % width, in_patch / (width * width)};
    const int row = place[d == 0 ? 1 : 0] + width * place[d == 2 ? 1 : 2];
    const int n_rows = power(width, space.dimension() - 1);
    return table.starts[number].flux + (side.face * n_rows + row) * table.n_face_points * lanes +
           offset % lanes;
  }

  void add(const Face &face) {
    const auto &[first, second] = face.sides;
    if (face.on_boundary) {
      if (space.medium().boundary(first.cell, first.face) == BoundaryKind::neumann)
        append(face, {flux_of(first), FacePair::none}, neighbourhood(first.index),
               neighbourhood(first.index));
    } else if (first.index < 0 || second.index < 0) {
      remote[first.index < 0 ? first.rank : second.rank].push_back(face);
    } else if (const Place a = places[first.index], b = places[second.index];
               a.batch != b.batch || (a.position ^ b.position) % layout.lanes != 0) {
      append(face, {flux_of(first), flux_of(second)}, neighbourhood(first.index),
             neighbourhood(second.index));
    }
  }

  void append(const Face &face, std::array<Index, 2> fluxes, const Neighbourhood &a,
              const Neighbourhood &b) {
    const auto &[first, second] = face.sides;
    const auto position = [&](const Face::Side &side) {
      return side.index < 0 ? FacePair::none : places[side.index].position;
    };
    table.pairs.push_back(
        {{fluxes[0], fluxes[1]},
         {position(first), position(second)},
         static_cast<std::uint8_t>(face.orientation),
         face.halves < 0 ? FacePair::whole : static_cast<std::uint8_t>(face.halves)});
    const FaceSize size = geometry.face_size(first.cell, first.face);
    const double h =
        space.dimension() == 1 && !face.on_boundary
            ? std::max(size.diameter * a.stretch, geometry.diameter(second.cell) * b.stretch)
            : size.diameter * std::max(a.stretch, b.stretch);
    const auto both = weights(h, size.area, a, b, face.on_boundary ? 1 : 0.5);
    for (int order = 0; order < 2; ++order)
      table.pair_weights[order].push_back(both[order]);
  }

  static const Face::Side &own_side(const Face &face) {
    return face.sides[face.sides[0].index < 0 ? 1 : 0];
  }

  /// Both ranks name a face by the same side.
  static auto key(const Face &face) {
    const auto name = [](const Face::Side &side) {
      return std::tuple(side.cell.tree, side.cell.corner, side.face);
    };
    return face.halves >= 0 ? name(face.sides[0])
                            : std::min(name(face.sides[0]), name(face.sides[1]));
  }

  void add_remote_faces() {
    Messages::Lists messages;
    for (auto &[rank, faces] : remote) {
      std::ranges::sort(faces, {}, [](const Face &face) { return key(face); });
      std::vector<double> &message = messages.emplace_back(rank, 0).second;
      for (const Face &face : faces) {
        const Neighbourhood own = neighbourhood(own_side(face).index);
        message.insert(message.end(), {own.speed, own.weight, own.stretch});
      }
    }
    messages = Messages(std::move(messages)).receive();
    const Index lanes = layout.lanes, stride = table.n_face_points * lanes;
    Index count = 0;
    for (const auto &[rank, message] : messages) {
      FaceTable::Border &border = table.borders.emplace_back(FaceTable::Border{rank, {}, {}});
      const double *next = message.data();
      for (const Face &face : remote[rank]) {
        const Index out = flux_of(own_side(face));
        const Index in =
            static_cast<Index>(table.n_fluxes) + count / lanes * stride + count % lanes;
        border.outgoing.push_back(out);
        border.incoming.push_back(in);
        const Neighbourhood own = neighbourhood(own_side(face).index),
                            other{next[0], next[1], next[2]};
        if (face.sides[0].index >= 0)
          append(face, {out, in}, own, other);
        else
          append(face, {in, out}, other, own);
        next += 3;
        ++count;
      }
    }
    table.n_fluxes += std::size_t{(count + lanes - 1) / lanes} * stride;
  }

  const Space &space;
  const SlotLayout &layout;
  const Geometry &geometry;
  const std::vector<double> &stretch;
  FaceTable &table;
  std::vector<Place> places;

  std::map<int, std::vector<Face>> remote;
};

} // namespace

FaceTable::FaceTable(const Space &space, const std::vector<double> &stretch)
    : lanes(space.layout().lanes), n_face_points(power(space.degree() + 1, space.dimension() - 1)) {
  FaceTableBuilder(space, stretch, *this).build();
}

void FaceTable::exchange(double *fluxes) const {
  Messages::Lists messages;
  for (const Border &border : borders) {
    std::vector<double> &message = messages.emplace_back(border.rank, 0).second;
    for (const Index first : border.outgoing)
      for (int point = 0; point < n_face_points; ++point)
        message.push_back(fluxes[first + point * lanes]);
  }
  messages = Messages(std::move(messages)).receive();
  for (std::size_t number = 0; number < borders.size(); ++number) {
    const double *next = messages[number].second.data();
    for (const Index first : borders[number].incoming)
      for (int point = 0; point < n_face_points; ++point)
        fluxes[first + point * lanes] = *next++;
  }
}

} // namespace leapwave
