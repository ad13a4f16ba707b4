#pragma once

#include <string>
#include <vector>

#include "model/datum.h"
#include "model/growth_estimate.h"
#include "support/id.h"

namespace isoproof {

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
  void make(Room& room) { room.make_in(bytes_, ends_); }

 private:
  std::string bytes_;
  std::vector<std::size_t> ends_;
};

// Owns many data. An integer, the usual case, takes nine bytes.
template <Id T>
class DatumStore {
 public:
  T add(const Datum& datum) {
    bits_.push_back(datum.is_plain() ? datum.bits() : keep(datum));
    return kinds_.add(datum.kind);
  }

  Datum operator[](T id) const {
    const Datum::Kind kind = kinds_[id];
    const Datum plain(kind, bits_[id]);
    if (plain.is_plain()) return plain;
    return plain.has_text() ? Datum(kind, texts_[id_at<TextId>(bits_[id])])
                            : Datum::of(versions_[bits_[id]]);
  }
  void prefetch(T id) const {
    __builtin_prefetch(&kinds_[id]);
    if (bits_[id] < versions_.size()) __builtin_prefetch(&versions_[bits_[id]]);
  }
  std::size_t size() const { return kinds_.size(); }
  void make(Room& room) {
    room.make_in(kinds_, bits_, versions_);
    texts_.make(room);
  }

 private:
  enum class TextId : std::uint32_t {};

  [[gnu::noinline]] std::uint64_t keep(const Datum& datum) {
    if (datum.has_text()) return index(texts_.add(datum.text()));
    versions_.push_back(datum.version());
    return versions_.size() - 1;
  }

  IdVector<T, Datum::Kind> kinds_;
  IdVector<T, std::uint64_t> bits_;
  TextStore<TextId> texts_;
  std::vector<Datum::Version> versions_;
};

}  // namespace isoproof
