#include <fmt/core.h>

#include <unordered_set>

#include "frontend/formats/input/lookahead.h"
#include "frontend/formats/native/native.h"
#include "frontend/formats/native/native_parser.h"

namespace isoproof {
namespace {

class NativeReading {
 public:
  NativeReading(Source& source, Clocks& clocks, TableNames& tables)
      : source_(source), clocks_(clocks), tables_(tables), parser_(source, clocks, tables) {}

  History run() && {
    Lookahead lookahead(
        source_.bytes(), source_.options().piece_bytes,
        [&] { return std::make_unique<Piece>(*this); }, source_.size());
    for (bool has_more = true; has_more;) {
      const Piece* piece = nullptr;
      try {
        has_more = parse_until_piece(lookahead, piece);
      } catch (const CutShort& cut) {
        add(drafts_);
        source_.cut_short(cut.place());
        break;
      } catch (...) {
        // The builder may find fault with an earlier line.
        add(drafts_);
        throw;
      }
      add(drafts_);
      if (piece != nullptr) add(piece->drafts, parser_.scanner().record_line());
      builder_.anticipate(source_.share_before(parser_.scanner().offset()));
    }
    warn_of_rounded_number(parser_.scanner(), source_);
    for (const Fault& fault : parser_.faults()) builder_.add_fault(fault);
    parser_.initial().apply(builder_, tables_);
    return parser_.initial().settle(std::move(builder_).finish(source_.initial_or(), source_));
  }

 private:
  struct Piece final : Lookahead::Piece {
    explicit Piece(const NativeReading& reading) : whole(reading) {
      // On the reader's thread, whose heap may have huge pages.
      constexpr std::size_t kLeastBytesPerOp = 12;
      constexpr std::size_t kLeastBytesPerRecord = 64;
      drafts.ops.reserve(whole.source_.options().piece_bytes / kLeastBytesPerOp);
      drafts.transactions.reserve(whole.source_.options().piece_bytes / kLeastBytesPerRecord);
    }

    void prepare(std::string_view text) override {
      source.emplace(text, whole.source_.options());
      clocks = whole.clocks_;
      parser.emplace(*source, clocks, tables.emplace(*source, whole.tables_), whole.parser_);
    }
    bool parse() override {
      drafts.clear();
      while (parser->find_record()) {
        if (parser->scanner().rest().size() == 1) return true;
        parser->parse_record(drafts);
      }
      return false;
    }

    const NativeReading& whole;
    std::optional<Source> source;
    Clocks clocks;
    std::optional<TableNames> tables;
    std::optional<NativeParser> parser;
    Drafts drafts;
  };

  // Or until the drafts are full. Returns false after the last record.
  bool parse_until_piece(Lookahead& lookahead, const Piece*& skipped) {
    const JsonScanner& json = parser_.scanner();
    for (drafts_.clear(); parser_.find_record();) {
      const std::size_t added = source_.load_ahead(json.offset());
      parser_.extend_by(added);
      lookahead.extend_by(added);
      const Piece* piece = nullptr;
      if (json.peek() == '{') {
        piece = static_cast<Piece*>(lookahead.take(json.offset()));
        if (drafts_.transactions.empty()) source_.release_before(json.offset());
      }
      if (piece != nullptr && parser_.skip_piece(*piece->parser)) {
        skipped = piece;
        return true;
      }
      parser_.parse_record(drafts_);
      if (drafts_.is_full()) return true;
    }
    return false;
  }

  void add(const Drafts& drafts, std::uint32_t first_line = 0) {
    drafts.add_to(builder_, source_.options().deadline, first_line);
  }

  Source& source_;
  Clocks& clocks_;
  TableNames& tables_;
  NativeParser parser_;
  Drafts drafts_;
  DraftBuilder builder_;
};

// A logger that quotes its numbers only at times would split one key in two.
void warn_of_twin_keys(const History& history, Source& source) {
  std::unordered_set<std::uint64_t> numerals;
  for (const KeyId k : history.keys()) {
    if (const auto number = parse_numeral(history.datum(k).text())) numerals.insert(number->bits());
  }
  for (const KeyId k : history.keys()) {
    const Datum key = history.datum(k);
    if (key.has_text() || k == history.scan_key() || !numerals.contains(key.bits())) continue;
    return source.warn(fmt::format("both {0} and \"{0}\" are used as keys, and count as two keys",
                                   to_string(key)));
  }
}

}  // namespace

bool looks_like_native(std::string_view head) {
  const JsonOutline outline = outline_json(head);
  return (outline.has("ops") || outline.has("initial") ||
          (outline.has("fault") && outline.has("start") && !outline.has("op")) ||
          (outline.has("operations") && !outline.has("type"))) &&
         !outline.is_jepsen_operation();
}

History read_native(Source& source) {
  TableNames tables(source);
  return read_with_clocks(source, [&](Clocks& clocks) {
    History history = NativeReading(source, clocks, tables).run();
    warn_of_twin_keys(history, source);
    return history;
  });
}

}  // namespace isoproof
