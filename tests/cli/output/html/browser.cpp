#include "tests/cli/output/html/browser.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "tests/support/program.h"

namespace pagelab::test {
namespace {

constexpr int kPatienceMilliseconds = 120'000;

/// Chromium reads commands from descriptor 3 and answers on 4.
pid_t start_chromium(const Scratch& profile, int commands, int answers) {
  std::vector<std::string> words{"chromium",
                                 "--headless",
                                 "--disable-gpu",
                                 "--disable-quic",
                                 "--no-first-run",
                                 "--disable-background-networking",
                                 "--disable-component-update",
                                 "--disable-sync",
                                 "--remote-debugging-pipe",
                                 "--user-data-dir=" + profile.path("profile"),
                                 "about:blank"};
  if (geteuid() == 0) words.emplace_back("--no-sandbox");
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, commands, 3);
  posix_spawn_file_actions_adddup2(&actions, answers, 4);
  posix_spawn_file_actions_addopen(&actions, 1, profile.write("log", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, 1, 2);
  pid_t process = 0;
  const int error = posix_spawnp(&process, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start chromium");
  return process;
}

}  // namespace

bool Browser::is_installed() { return execute({"sh", "-c", "command -v chromium"}).status == 0; }

Browser::Browser() {
  std::array<int, 2> down{};
  std::array<int, 2> up{};
  if (pipe2(down.data(), O_CLOEXEC) != 0 || pipe2(up.data(), O_CLOEXEC) != 0) throw std::runtime_error("no pipe");
  process_ = start_chromium(profile_, down[0], up[1]);
  close(down[0]);
  close(up[1]);
  commands_ = down[1];
  answers_ = up[0];
  const nlohmann::json tab = call("Target.createTarget", {{"url", "about:blank"}});
  session_ = call("Target.attachToTarget", {{"targetId", tab["targetId"]}, {"flatten", true}})["sessionId"];
  for (const char* method : {"Page.enable", "Runtime.enable", "Log.enable", "Network.enable"}) call(method);
}

/// Chromium ends when its commands do.
Browser::~Browser() {
  close(commands_);
  waitpid(process_, nullptr, 0);
  close(answers_);
}

void Browser::open(const std::string& path) {
  url_ = "file://" + path;
  is_loaded_ = false;
  complaints_.clear();
  call("Page.navigate", {{"url", url_}});
  while (!is_loaded_) note(receive());
  evaluate("new Promise((done) => requestAnimationFrame(() => done(0)))");
}

nlohmann::json Browser::evaluate(const std::string& expression) {
  nlohmann::json answer =
      call("Runtime.evaluate", {{"expression", expression}, {"returnByValue", true}, {"awaitPromise", true}});
  if (answer.contains("exceptionDetails")) throw std::runtime_error(answer.dump());
  return answer["result"]["value"];
}

nlohmann::json Browser::call(const std::string& method, const nlohmann::json& parameters) {
  nlohmann::json command{{"id", ++calls_}, {"method", method}, {"params", parameters}};
  if (!session_.empty()) command["sessionId"] = session_;
  const std::string text = command.dump() + '\0';
  if (write(commands_, text.data(), text.size()) != std::ssize(text)) throw std::runtime_error("chromium is gone");
  for (;;) {
    nlohmann::json message = receive();
    if (message.contains("error")) throw std::runtime_error(method + ": " + message.dump());
    if (message.value("id", 0) == calls_) return message["result"];
    note(message);
  }
}

nlohmann::json Browser::receive() {
  while (unread_.find('\0') == std::string::npos) {
    std::array<char, 1 << 16> block{};
    pollfd ready{answers_, POLLIN, 0};
    const ssize_t size = poll(&ready, 1, kPatienceMilliseconds) > 0 ? read(answers_, block.data(), block.size()) : 0;
    if (size <= 0) throw std::runtime_error("chromium does not answer: " + read_file(profile_.path("log")));
    unread_.append(block.data(), size);
  }
  const std::size_t end = unread_.find('\0');
  nlohmann::json message = nlohmann::json::parse(unread_.substr(0, end));
  unread_.erase(0, end + 1);
  return message;
}

void Browser::note(const nlohmann::json& event) {
  const std::string method = event.value("method", "");
  if (method == "Page.loadEventFired") is_loaded_ = true;
  if (method == "Runtime.consoleAPICalled" || method == "Runtime.exceptionThrown" || method == "Log.entryAdded") {
    complaints_.push_back("console: " + event["params"].dump());
  }
  if (method == "Network.requestWillBeSent" && event["params"]["request"]["url"] != url_) {
    complaints_.push_back("request: " + event["params"]["request"]["url"].get<std::string>());
  }
}

}  // namespace pagelab::test
