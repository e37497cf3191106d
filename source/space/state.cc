#include <leapwave/space/state.h>

#include <leapwave/base/assertion.h>

namespace leapwave {

State &State::add(std::string_view name, Vector values) {
  Field function{std::string(name), {}};
  function.components.push_back(std::move(values));
  return add(std::move(function));
}

State &State::add(Field field) {
  LEAPWAVE_ASSERT(!has(field.name), "each field has a name of its own");
  fields.push_back(std::move(field));
  return *this;
}

bool State::has(std::string_view name) const {
  return std::ranges::find(fields, name, &Field::name) != fields.end();
}

std::size_t State::find(std::string_view name) const {
  const auto found = std::ranges::find(fields, name, &Field::name);
  LEAPWAVE_ASSERT(found != fields.end() && found->components.size() == 1,
                  "the state has that field, with one component");
  return found - fields.begin();
}

Vector State::take(std::string_view name) {
  Vector values = std::move((*this)[name]);
  fields.erase(fields.begin() + static_cast<long>(find(name)));
  return values;
}

std::vector<Vector> State::take_components(std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  LEAPWAVE_ASSERT(found != fields.end(), "the state has that field");
  std::vector<Vector> components = std::move(found->components);
  fields.erase(found);
  return components;
}

Vector &State::operator[](std::string_view name) {
  return fields[find(name)].components[0];
}

const Vector &State::operator[](std::string_view name) const {
  return fields[find(name)].components[0];
}

std::size_t State::n_components() const {
  std::size_t count = 0;
  for (const Field &field : fields)
    count += field.components.size();
  return count;
}

std::size_t State::values_per_cell(const Space &space) const {
  std::size_t count = 0;
  for (const Field &field : fields)
    count +=
        field.components.size() * (field.place == Field::Place::nodes ? space.n_components() : 1);
  return count * space.nodes_per_cell();
}

double *State::read(const Space &space, std::size_t cell, double *values) const {
  const std::size_t n_nodes = space.slots_of(cell).size();
  for (const Field &field : fields)
    for (const Vector &component : field.components)
      if (field.place == Field::Place::nodes)
        for (int c = 0; c < space.n_components(); ++c, values += n_nodes)
          space.read(component, cell, values, c);
      else
        values = std::copy_n(&component[cell * n_nodes], n_nodes, values);
  return values;
}

CellData State::to_cells(const Space &space) const {
  CellData data{values_per_cell(space), space.mesh().cells(), {}};
  data.values.resize(data.cells.size() * data.values_per_cell);
  for (std::size_t cell = 0; cell < data.cells.size(); ++cell)
    read(space, cell, data.of(cell));
  return data;
}

State State::from_cells(const Space &space, const CellData &data, std::size_t offset) const {
  const std::size_t n_nodes = space.nodes_per_cell();
  LEAPWAVE_ASSERT(data.cells == space.mesh().cells(), "the values lie on the space's own cells");
  LEAPWAVE_ASSERT(offset + values_per_cell(space) <= data.values_per_cell,
                  "there are values for each component");
  const auto values_of = [&](std::size_t cell, int c, double *values) {
    std::copy_n(data.of(cell) + offset + c * n_nodes, n_nodes, values);
  };
  State result;
  for (const Field &field : fields) {
    Field &filled = result.fields.emplace_back(Field{field.name, {}, field.place});
    const std::size_t n_blocks = field.place == Field::Place::nodes ? space.n_components() : 1;
    for (; filled.components.size() < field.components.size(); offset += n_blocks * n_nodes)
      if (field.place == Field::Place::nodes) {
        filled.components.push_back(space.from_cells(values_of));
      } else {
        Vector &component = filled.components.emplace_back(data.cells.size() * n_nodes);
        for (std::size_t cell = 0; cell < data.cells.size(); ++cell)
          values_of(cell, 0, &component[cell * n_nodes]);
      }
  }
  return result;
}

} // namespace leapwave
