#include "research/generate/store.h"

#include <algorithm>
#include <span>

namespace isoproof::generating {
namespace {

using Freshness = StoreDesign::Freshness;
using Reads = StoreDesign::Reads;

std::size_t count_up_to(const std::vector<Version>& versions, Sequence commit) {
  return std::ranges::upper_bound(versions, commit, {}, &Version::commit) - versions.begin();
}

bool has_writes(const Connection& connection) {
  return std::ranges::any_of(connection.requests, &Request::writes);
}

}  // namespace

// A site's view is closed under causality: what one of its commits saw was in an earlier view.
View Store::take_view(Connection& connection) {
  if (design_.replicated) {
    Sequence& known = site_horizons_[connection.site];
    known = std::max(known, before_latest(lag_));
    return {known, latest_};
  }
  const Sequence stable = std::max(before_latest(random_.below(lag_ + 1)), connection.floor);
  if (design_.freshness == Freshness::own_reads || design_.freshness == Freshness::session) {
    connection.floor = stable;
  }
  return {stable, stable};
}

void Store::begin(Connection& connection) {
  connection.entry.clear_operations();
  connection.extended_lists.clear();
  connection.locked_reads.clear();
  connection.view = take_view(connection);
  if (!appends_early()) return;
  connection.early_commit = ++latest_;
  for (const Request& request : connection.requests) {
    if (request.writes()) request.record->versions.push_back({latest_, request.value, 0});
  }
}

// Starts over from a view in which nothing can conflict. A site learns only as much as that takes.
void Store::catch_up(Connection& connection) {
  connection.entry.clear_operations();
  connection.view = {latest_, latest_};
  if (design_.freshness == Freshness::own_reads) connection.floor = latest_;
  if (!design_.replicated) return;
  Sequence& known = site_horizons_[connection.site];
  for (const Request& request : connection.requests) {
    const std::vector<Version>& versions = request.record->versions;
    if (request.writes() && !versions.empty() && versions.back().site != connection.site) {
      known = std::max(known, versions.back().commit);
    }
  }
  connection.view.stable = known;
}

void Store::serve_next(Connection& connection) {
  connection.view = take_view(connection);
  serve(connection);
}

void Store::serve(Connection& connection) {
  const Request& request = connection.requests[connection.entry.operations.size()];
  if (request.writes()) {
    connection.entry.values.push_back(request.value);
    if (design_.reads == Reads::dirty) request.record->uncommitted = request.value;
  } else {
    read(connection, request);
  }
  connection.entry.add_operation(request.writes(), request.record->key, request.scan);
}

// The versions up to the latest one in view. Among concurrent writes, the last to commit wins.
std::size_t Store::visible_count(const Record& record, const Connection& connection) const {
  const std::vector<Version>& versions = record.versions;
  const View view = connection.view;
  if (versions.empty() || versions.back().commit <= view.stable) return versions.size();
  const std::size_t everywhere = count_up_to(versions, view.stable);
  std::size_t count = count_up_to(versions, view.local);
  while (count > everywhere && versions[count - 1].site != connection.site) --count;
  return count;
}

// All that has been appended, but a transaction that appends too is served at its own place.
void Store::read_dirty_list(Connection& connection, const Request& request) {
  const std::vector<Version>& versions = request.record->versions;
  const bool follows_own = request.own_write != Request::kNoWrite;
  const auto own = follows_own ? connection.requests.begin() + request.own_write
                               : std::ranges::find_if(connection.requests, [&](const Request& r) {
                                   return r.writes() && r.record == request.record;
                                 });
  auto end = versions.end();
  if (own != connection.requests.end())
    end = std::ranges::find(versions, own->value, &Version::value) + (follows_own ? 1 : 0);
  for (const Version& version : std::span(versions.begin(), end))
    connection.entry.values.push_back(version.value);
}

void Store::read(Connection& connection, const Request& request) {
  if (appends_early()) return read_dirty_list(connection, request);
  std::vector<Value>& values = connection.entry.values;
  const Record& record = *request.record;
  const bool follows_own = request.own_write != Request::kNoWrite;
  const bool dirty = record.uncommitted != 0 && !follows_own;
  const std::size_t visible = visible_count(record, connection);
  if (design_.locks != StoreDesign::Locks::none && !follows_own) lock(connection, request, visible);
  if (!lists_) {
    if (follows_own) {
      values.push_back(connection.requests[request.own_write].value);
    } else if (dirty || visible > 0) {
      values.push_back(dirty ? record.uncommitted : record.versions[visible - 1].value);
    }
    return;
  }

  for (std::size_t i = 0; i < visible; ++i) values.push_back(record.versions[i].value);
  if (!follows_own) return;
  const auto own_start = static_cast<std::ptrdiff_t>(values.size());
  for (auto at = request.own_write; at != Request::kNoWrite;
       at = connection.requests[at].own_write) {
    values.push_back(connection.requests[at].value);
  }
  std::reverse(values.begin() + own_start, values.end());
  connection.extended_lists.emplace_back(&record, visible);
}

void Store::lock(Connection& connection, const Request& request, std::size_t visible) const {
  const Version* seen = visible == 0 ? nullptr : &request.record->versions[visible - 1];
  const bool is_item =
      request.scan.keys_left == 0 || (seen != nullptr && request.scan.returns(seen->value));
  const auto writes_it = [&](const Request& other) {
    return other.writes() && other.record == request.record;
  };
  if (is_item && (design_.locks == StoreDesign::Locks::items ||
                  std::ranges::any_of(connection.requests, writes_it))) {
    connection.locked_reads.emplace_back(request.record.get(), seen == nullptr ? 0 : seen->commit);
  }
}

bool Store::conflicts(const Connection& connection) const {
  for (const auto& [record, commit] : connection.locked_reads) {
    if (!record->versions.empty() && record->versions.back().commit != commit) return true;
  }
  for (const auto& [record, length] : connection.extended_lists) {
    if (record->versions.size() != length) return true;
  }
  // A site that appended to a list without its latest element could never show a prefix of it.
  if (!design_.first_committer_wins && !(design_.replicated && lists_)) return false;
  return std::ranges::any_of(connection.requests, [&](const Request& request) {
    return request.writes() &&
           visible_count(*request.record, connection) != request.record->versions.size();
  });
}

void Store::serve_rest(Connection& connection) {
  while (connection.entry.operations.size() < connection.requests.size()) serve(connection);
}

void Store::abort(Connection& connection) {
  serve_rest(connection);
  for (const Request& request : connection.requests) {
    if (!appends_early() || !request.writes()) continue;
    std::erase_if(request.record->versions,
                  [&](const Version& version) { return version.value == request.value; });
  }
}

Sequence Store::commit(Connection& connection) {
  if (appends_early()) {
    serve_rest(connection);
    return connection.early_commit;
  }
  const bool writes = has_writes(connection);
  if (design_.reads == Reads::serially && (writes || lag_ == 0)) catch_up(connection);
  serve_rest(connection);
  if (conflicts(connection)) {
    catch_up(connection);
    serve_rest(connection);
  }

  ++latest_;
  for (const Request& request : connection.requests) {
    if (request.writes()) install(request, connection.site);
  }
  if (design_.freshness == Freshness::session ||
      (design_.freshness == Freshness::own_writes && writes)) {
    connection.floor = latest_;
  }
  return latest_;
}

void Store::install(const Request& write, std::uint32_t site) {
  std::vector<Version>& versions = write.record->versions;
  if (!lists_ && versions.size() == versions.capacity()) {
    const auto old = static_cast<std::ptrdiff_t>(count_up_to(versions, oldest_needed_));
    // Dropping only a few would have the rest move again at the next write.
    if (2 * old > std::ssize(versions))
      versions.erase(versions.begin(), versions.begin() + old - 1);
  }
  versions.push_back({latest_, write.value, site});
  write.record->uncommitted = 0;
}

void Store::keep_from(Sequence oldest_horizon) {
  oldest_needed_ = std::min(oldest_horizon, before_latest(lag_));
}

}  // namespace isoproof::generating
