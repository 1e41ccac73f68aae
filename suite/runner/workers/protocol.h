#pragma once

#include "suite/runner/workers/session.h"

// A worker sends lines of tab-separated fields: first its Opening, then an Outcome for each case id or
// RoundTrip that it is sent. A worker of `devices` or `explain` sends one Reply. Decoding throws
// std::runtime_error on a bad line.
namespace tilecheck {

struct Reply {
  int exit_code = 0;
  std::string out;
  std::string error;
};

[[nodiscard]] std::string Encode(const Opening& opening);
[[nodiscard]] std::string Encode(const Outcome& outcome);
[[nodiscard]] std::string Encode(const RoundTrip& round_trip);
[[nodiscard]] std::string Encode(const Reply& reply);
void Decode(std::string_view line, Opening& opening);
void Decode(std::string_view line, Outcome& outcome);
void Decode(std::string_view line, RoundTrip& round_trip);
void Decode(std::string_view line, Reply& reply);

}  // namespace tilecheck
