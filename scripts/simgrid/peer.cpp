// SimGrid's side of bench.py. It mirrors crates/cluster/src/sim/network/churn.rs.
//
// usage: peer FLOWS [SimGrid options]

#include <simgrid/s4u.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

namespace sg = simgrid::s4u;

constexpr int HOSTS = 1000, PER_RACK = 20, IN_FLIGHT = 2000;

static std::vector<sg::Host*> hosts;
static std::vector<double> completions, durations;
static size_t wanted;

static uint64_t splitmix64() {
    static uint64_t state = 1;
    uint64_t z = (state += 0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

// One actor for each flow in flight, which spares a search of all flows at each completion.
static void sender() {
    while (completions.size() < wanted) {
        int from = splitmix64() % HOSTS, to = (from + 1 + splitmix64() % (HOSTS - 1)) % HOSTS;
        double began = sg::Engine::get_clock();
        sg::Comm::sendto(hosts[from], hosts[to], 64 << 20);
        completions.push_back(sg::Engine::get_clock());
        durations.push_back(completions.back() - began);
    }
    durations.resize(wanted);
    std::sort(durations.begin(), durations.end());
    for (size_t count : {wanted / 20, wanted / 4, wanted / 2, wanted}) printf("%.9f ", completions[count - 1]);
    printf("%.9f %.9f\n", durations[wanted / 2], durations[wanted * 99 / 100]);
    fflush(stdout);
    _Exit(0);
}

int main(int argc, char** argv) {
    sg::Engine engine(&argc, argv);
    wanted = std::stoul(argv[1]);
    auto* root = sg::create_star_zone("cluster");
    for (int rack = 0; rack < HOSTS / PER_RACK; rack++) {
        auto name = "rack" + std::to_string(rack);
        auto* zone = sg::create_star_zone(name)->set_parent(root);
        for (int slot = 0; slot < PER_RACK; slot++) {
            auto host = name + "-" + std::to_string(slot);
            hosts.push_back(zone->create_host(host, 1e9)->seal());
            auto* link = zone->create_split_duplex_link(host, 1250e6)->seal();
            zone->add_route(hosts.back()->get_netpoint(), nullptr, nullptr, nullptr,
                            {{link, sg::LinkInRoute::Direction::UP}}, true);
        }
        auto* router = zone->create_router(name + "-router");
        zone->seal();
        auto* uplink = root->create_split_duplex_link(name, 5000e6)->seal();
        root->add_route(zone->get_netpoint(), nullptr, router, nullptr,
                        {{uplink, sg::LinkInRoute::Direction::UP}}, true);
    }
    root->seal();
    for (int flow = 0; flow < IN_FLIGHT; flow++) sg::Actor::create("sender", hosts[0], sender);
    engine.run();
    return 1;
}
