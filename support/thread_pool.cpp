#include "support/thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <utility>

namespace isoproof {
namespace {

// With fewer transactions, a call is over before a thread has started.
constexpr std::size_t kWorthAThread = 2000;
// Each thread holds a whole problem in memory.
constexpr std::size_t kMostThreads = 4;

thread_local ThreadPool* serving_pool = nullptr;

}  // namespace

std::size_t core_count() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

ThreadPool::ThreadPool(std::size_t size) : size_(size) {
  if (serving_pool != nullptr) return;
  if (size_ == 0) size_ = core_count();
  serving_pool = this;
}

ThreadPool::~ThreadPool() {
  if (serving_pool != this) return;
  serving_pool = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    is_closing_ = true;
  }
  offered_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

std::size_t ThreadPool::size() { return serving_pool == nullptr ? 1 : serving_pool->size_; }

void ThreadPool::help_until(Offer::Clock::time_point end, const std::function<bool()>& has_news) {
  if (serving_pool == nullptr) return std::this_thread::sleep_until(end);
  std::unique_lock lock(serving_pool->mutex_);
  while (!has_news() && Offer::Clock::now() < end) serving_pool->take_offer(lock, end, false);
}

void ThreadPool::notify() {
  if (serving_pool == nullptr) return;
  const std::scoped_lock lock(serving_pool->mutex_);
  serving_pool->offered_.notify_all();
}

void ThreadPool::serve() {
  serving_pool = this;
  for (std::unique_lock lock(mutex_); !is_closing_;)
    take_offer(lock, Offer::Clock::time_point::max(), true);
}

void ThreadPool::take_offer(std::unique_lock<std::mutex>& lock, Offer::Clock::time_point end,
                            bool is_idle) {
  const auto due = [&](const Offer* offer) {
    return is_idle || offer->span_ == Offer::Span::brief ? offer->earliest_
                                                         : Offer::Clock::time_point::max();
  };
  const auto first = std::ranges::min_element(offers_, {}, due);
  if (first == offers_.end() || due(*first) > Offer::Clock::now())
    return void(
        offered_.wait_until(lock, first == offers_.end() ? end : std::min(end, due(*first))));
  Offer& offer = **first;
  offers_.erase(first);
  offer.is_running_ = true;
  idle_ -= is_idle ? 1 : 0;
  lock.unlock();
  try {
    offer.work_();
  } catch (...) {
    offer.failure_ = std::current_exception();
  }
  lock.lock();
  idle_ += is_idle ? 1 : 0;
  offer.is_running_ = false;
  offer.is_done_ = true;
  finished_.notify_all();
}

Offer::Offer(std::function<void()> work, Clock::time_point earliest, Span span)
    : pool_(serving_pool), work_(std::move(work)), earliest_(earliest), span_(span) {
  if (pool_ == nullptr) return;
  const std::scoped_lock lock(pool_->mutex_);
  pool_->offers_.push_back(this);
  pool_->offered_.notify_all();
  if (pool_->offers_.size() <= pool_->idle_ || pool_->threads_.size() + 1 >= pool_->size_) return;
  try {
    pool_->threads_.emplace_back([pool = pool_] { pool->serve(); });
    ++pool_->idle_;
  } catch (const std::exception&) {
    // There is no room for a thread, and fewer do the same work.
  }
}

void Offer::withdraw() {
  if (pool_ == nullptr) return;
  std::unique_lock lock(pool_->mutex_);
  std::erase(pool_->offers_, this);
  pool_->finished_.wait(lock, [&] { return !is_running_; });
}

void Offer::complete() {
  withdraw();
  if (!std::exchange(is_done_, true)) work_();
  if (failure_) std::rethrow_exception(failure_);
}

void for_each_until(std::size_t count, std::size_t threads,
                    const std::function<bool(std::size_t)>& work) {
  std::atomic<std::size_t> next{0};
  const auto take_turns = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) {
        if (!work(i)) next = count;
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::deque<Offer> offers;
  while (offers.size() + 1 < std::min({count, threads, ThreadPool::size()}))
    offers.emplace_back(take_turns);
  take_turns();
  for (Offer& offer : offers) offer.complete();
}

std::size_t threads_for(std::size_t transactions) {
  return transactions < kWorthAThread ? 1 : kMostThreads;
}

}  // namespace isoproof
