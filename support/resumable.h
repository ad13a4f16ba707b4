// Long work that can pause, so that a few threads can share their time among many searches.
//
//   Resumable<int> count() { for (...) { ...; co_await give_way(); } co_return total; }
//
// Nothing happens until the first step(), so what a reference parameter names has to outlive the
// work. One Resumable may co_await another, whose pauses are then its own.
#pragma once

#include <coroutine>
#include <exception>
#include <functional>
#include <optional>
#include <utility>

namespace isoproof {

constexpr std::suspend_always give_way() { return {}; }

template <typename T>
class [[nodiscard]] Resumable {
 public:
  struct promise_type {
    std::optional<T> value;
    std::exception_ptr failure;
    // Takes a step of the work that this one is waiting for, and says whether that is done.
    std::function<bool()> step_awaited;

    promise_type() = default;
    Resumable get_return_object() { return Resumable(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(T result) { value.emplace(std::move(result)); }
    void unhandled_exception() { failure = std::current_exception(); }
  };

  Resumable(Resumable&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Resumable& operator=(Resumable&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Resumable() {
    if (handle_) handle_.destroy();
  }

  // Works until the next pause, on any thread. Returns whether it is done, and never throws.
  bool step() {
    std::function<bool()>& awaited = handle_.promise().step_awaited;
    if (awaited && !awaited()) return false;
    awaited = nullptr;
    handle_.resume();
    return handle_.done();
  }

  // Once it is done. Throws what the work threw.
  T result() {
    if (handle_.promise().failure) std::rethrow_exception(handle_.promise().failure);
    return *std::move(handle_.promise().value);
  }

  T finish() && {
    while (!step()) {
    }
    return result();
  }

  bool await_ready() { return step(); }
  template <typename Promise>
  void await_suspend(std::coroutine_handle<Promise> waiter) {
    waiter.promise().step_awaited = [this] { return step(); };
  }
  T await_resume() { return result(); }

 private:
  using Handle = std::coroutine_handle<promise_type>;

  explicit Resumable(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace isoproof
