#pragma once

#include <string>
#include <vector>

#include "model/datum.h"
#include "support/id.h"

namespace isoproof {

// Makes room for `factor` times what the container holds.
template <typename Container>
void reserve_times(Container& items, double factor) {
  items.reserve(static_cast<std::size_t>(static_cast<double>(items.size()) * factor));
}

// Owns many texts, in one buffer.
template <Id T>
class TextStore {
 public:
  T add(std::string_view text) {
    bytes_ += text;
    ends_.push_back(bytes_.size());
    return id_at<T>(ends_.size() - 1);
  }
  std::string_view operator[](T id) const {
    const std::size_t start = index(id) == 0 ? 0 : ends_[index(id) - 1];
    return {bytes_.data() + start, ends_[index(id)] - start};
  }
  std::size_t size() const { return ends_.size(); }
  void reserve_times(double factor) {
    isoproof::reserve_times(bytes_, factor);
    isoproof::reserve_times(ends_, factor);
  }

 private:
  std::string bytes_;
  std::vector<std::size_t> ends_;
};

// Owns many data. An integer, the usual case, takes nine bytes.
template <Id T>
class DatumStore {
 public:
  T add(const Datum& datum) {
    std::uint64_t bits = datum.bits;
    if (datum.has_text()) {
      bits = index(texts_.add(datum.text));
    } else if (datum.kind == Datum::Kind::version) {
      bits = versions_.size();
      versions_.emplace_back(datum.bits, datum.write_id);
    }
    bits_.push_back(bits);
    return kinds_.add(datum.kind);
  }

  Datum operator[](T id) const {
    const std::uint64_t bits = bits_[id];
    switch (kinds_[id]) {
      case Datum::Kind::text:
      case Datum::Kind::json:
        return {kinds_[id], 0, 0, texts_[id_at<TextId>(bits)]};
      case Datum::Kind::version:
        return Datum::of_version(versions_[bits].first, versions_[bits].second);
      default:
        return {kinds_[id], bits};
    }
  }
  std::size_t size() const { return kinds_.size(); }
  void reserve_times(double factor) {
    isoproof::reserve_times(kinds_, factor);
    isoproof::reserve_times(bits_, factor);
    isoproof::reserve_times(versions_, factor);
    texts_.reserve_times(factor);
  }

 private:
  enum class TextId : std::uint32_t {};

  IdVector<T, Datum::Kind> kinds_;
  IdVector<T, std::uint64_t> bits_;
  TextStore<TextId> texts_;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> versions_;
};

}  // namespace isoproof
