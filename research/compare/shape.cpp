#include "research/compare/shape.h"

#include <algorithm>
#include <numeric>

namespace isoproof::compare {
namespace {

bool precedes(const Program& a, const Program& b) {
  if (a.size() != b.size()) return a.size() < b.size();
  const auto code = [](Step step) { return std::pair(step.kind, step.key); };
  return std::ranges::lexicographical_compare(a, b, {}, code, code);
}

std::vector<std::uint8_t> identity(std::size_t size) {
  std::vector<std::uint8_t> result(size);
  std::iota(result.begin(), result.end(), std::uint8_t{0});
  return result;
}

}  // namespace

bool Shape::reuses_register() const {
  for (std::size_t i = 1; i < steps.size(); ++i) {
    if (owners[i - 1] == owners[i] && writes(i - 1, steps[i].key) && !is_list(i)) return true;
  }
  return false;
}

Shapes::Shapes(const Size& size, std::size_t max_length, bool read_order_matters)
    : size_(size), read_order_matters_(read_order_matters), programs_(extensions({})) {
  const std::size_t longest = std::min(max_length, size.operations - size.transactions + 1);
  for (std::size_t i = 0; i < programs_.size() && programs_[i].size() < longest; ++i) {
    std::ranges::move(extensions(programs_[i]), std::back_inserter(programs_));
  }
  std::ranges::sort(programs_, precedes);

  // Lists are renamed to lists, and registers to registers.
  std::vector<std::uint8_t> keys = identity(size.keys);
  const auto first_register = keys.begin() + static_cast<std::ptrdiff_t>(size.list_keys);
  do {
    std::vector<Image>& images = images_.emplace_back();
    for (const Program& program : programs_) images.push_back(image_of(program, keys));
  } while (std::next_permutation(keys.begin(), first_register) ||
           std::next_permutation(first_register, keys.end()));
}

// A program is in normal form if the ranks of its steps never fall.
int Shapes::rank(Step step) const {
  if (step.kind != Step::Kind::outside_read) return int{Bounds::kMaxKeys} + step.key;
  return read_order_matters_ ? 0 : step.key;
}

std::vector<Program> Shapes::extensions(const Program& program) const {
  using enum Step::Kind;
  std::vector<Program> result;
  for (const std::uint8_t key : identity(size_.keys)) {
    const bool written = std::ranges::count(program, Step{write, key}) > 0;
    if (written && key >= size_.list_keys && !size_.irregular) continue;
    for (const Step step : {Step{written ? read_after_write : outside_read, key}, {write, key}}) {
      if (!program.empty() && rank(step) < rank(program.back())) continue;
      result.emplace_back(program).push_back(step);
    }
  }
  return result;
}

Shapes::Image Shapes::image_of(const Program& program,
                               std::span<const std::uint8_t> new_keys) const {
  const auto renamed = [&](std::size_t i) {
    return Step{program[i].kind, new_keys[program[i].key]};
  };
  std::vector<std::uint8_t> sorted = identity(program.size());
  std::ranges::stable_sort(sorted, {}, [&](std::size_t i) { return rank(renamed(i)); });
  Image image{};
  Program result;
  for (const std::size_t i : sorted) {
    image.steps[i] = static_cast<std::uint8_t>(result.size());
    result.push_back(renamed(i));
  }
  image.program = std::ranges::lower_bound(programs_, result, precedes) - programs_.begin();
  return image;
}

void Shapes::for_each_pick(const std::function<bool(Pick)>& visit) const {
  std::vector<std::size_t> pick;
  extend(pick, size_.operations, visit);
}

bool Shapes::extend(std::vector<std::size_t>& pick, std::size_t operations_left,
                    const std::function<bool(Pick)>& visit) const {
  const std::size_t transactions_left = size_.transactions - pick.size();
  if (transactions_left == 0) return operations_left > 0 || visit(pick);
  for (std::size_t next = pick.empty() ? 0 : pick.back(); next < programs_.size(); ++next) {
    const std::size_t length = programs_[next].size();
    if (length * transactions_left > operations_left) break;
    if (length + programs_.back().size() * (transactions_left - 1) < operations_left) continue;
    pick.push_back(next);
    if (!extend(pick, operations_left - length, visit)) return false;
    pick.pop_back();
  }
  return true;
}

std::optional<Shape> Shapes::shape_of(Pick pick) const {
  unsigned used_keys = 0;
  for (const std::size_t program : pick) {
    for (const Step step : programs_[program]) used_keys |= 1U << step.key;
  }
  if (used_keys + 1 != 1U << size_.keys) return std::nullopt;

  std::vector<std::span<const Image>> harmless;
  std::vector<std::size_t> renamed(pick.size());
  for (const std::vector<Image>& images : images_) {
    std::ranges::transform(pick, renamed.begin(), [&](std::size_t p) { return images[p].program; });
    std::ranges::sort(renamed);
    if (std::ranges::lexicographical_compare(renamed, pick)) return std::nullopt;
    if (std::ranges::equal(renamed, pick)) harmless.emplace_back(images);
  }

  Shape shape{size_};
  for (const std::uint8_t t : identity(pick.size())) {
    std::ranges::copy(programs_[pick[t]], std::back_inserter(shape.steps));
    shape.owners.resize(shape.steps.size(), t);
  }
  for (const std::span<const Image> images : harmless) add_symmetries(pick, images, shape);
  shape.symmetries.erase(shape.symmetries.begin());
  return shape;
}

// The identity comes first, if the keys stay as they are.
void Shapes::add_symmetries(Pick pick, std::span<const Image> images, Shape& shape) const {
  const auto first_step = [&](std::uint8_t t) {
    return std::ranges::find(shape.owners, t) - shape.owners.begin();
  };
  const auto becomes = [&](std::size_t program, std::size_t t) {
    return images[program].program == pick[t];
  };
  std::vector<std::uint8_t> targets = identity(pick.size());
  do {
    if (!std::ranges::equal(pick, targets, becomes)) continue;
    Symmetry& symmetry = shape.symmetries.emplace_back();
    std::ranges::copy(targets, symmetry.transactions.begin());
    for (std::size_t step = 0; step < shape.steps.size(); ++step) {
      const std::uint8_t t = shape.owners[step];
      const std::uint8_t place = images[pick[t]].steps[step - first_step(t)];
      symmetry.steps[step] = static_cast<std::uint8_t>(first_step(targets[t]) + place);
    }
  } while (std::next_permutation(targets.begin(), targets.end()));
}

}  // namespace isoproof::compare
