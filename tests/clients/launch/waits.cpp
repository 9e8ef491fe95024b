// Draws nothing, so its clock never moves by itself. The C++ library's waits have to end, and no sooner than asked.
#include <sys/timerfd.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <fstream>
#include <future>
#include <thread>

using namespace std::chrono;

static double real_uptime() {
    double seconds = 0;
    std::ifstream("/proc/uptime") >> seconds;
    return seconds;
}

template <class Wait> static bool lasts(Wait wait) {
    double start = real_uptime();
    return wait() && real_uptime() - start > 0.07;
}

int main() {
    std::mutex mutex;
    std::unique_lock<std::mutex> lock(mutex);
    std::condition_variable never;
    std::promise<void> promise;
    auto future = promise.get_future();
    auto pause = milliseconds(100);
    if (!lasts([&] { return !never.wait_for(lock, pause, [] { return false; }); })) return 1;
    if (!lasts([&] { return !never.wait_until(lock, system_clock::now() + pause, [] { return false; }); })) return 2;
    if (!lasts([&] { return future.wait_for(pause) == std::future_status::timeout; })) return 3;
    if (!lasts([&] { return std::this_thread::sleep_until(steady_clock::now() + pause), true; })) return 4;
    auto on_a_timer = [] {
        itimerspec when = {};
        clock_gettime(CLOCK_MONOTONIC, &when.it_value);
        when.it_value.tv_sec += (when.it_value.tv_nsec + 100000000) / 1000000000;
        when.it_value.tv_nsec = (when.it_value.tv_nsec + 100000000) % 1000000000;
        long long expired;
        int timer = timerfd_create(CLOCK_MONOTONIC, 0);
        return !timerfd_settime(timer, TFD_TIMER_ABSTIME, &when, nullptr) && read(timer, &expired, 8) == 8;
    };
    if (!lasts(on_a_timer)) return 5;
    for (time_t start = time(nullptr); time(nullptr) < start + 2;) {}
    // A thread that sleeps can still be cancelled.
    pthread_t sleeper;
    pthread_create(&sleeper, nullptr, [](void *) -> void * { for (;;) sleep(1000); }, nullptr);
    return pthread_cancel(sleeper) || pthread_join(sleeper, nullptr) ? 6 : 0;
}
