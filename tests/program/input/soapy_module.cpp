// A SoapySDR module that plays air.cf32 after an overflow, fails at its end, and writes what it is
// told to settings.txt.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <cstdio>
#include <stdexcept>

using SoapySDR::Kwargs;
using SoapySDR::Stream;

class Player : public SoapySDR::Device {
    FILE *air = fopen("air.cf32", "rb");
    FILE *log = fopen("settings.txt", "w");
    double rate = 0, frequency = 0;
    std::string bias = "false";
    long long samples = 0;
    int reads = 0;

    void note(const char *name, double value) {
        fprintf(log, "%s %.0f\n", name, value);
        fflush(log);
    }

    std::vector<double> listSampleRates(int, size_t) const override { return {240e3, 6e6}; }
    void setSampleRate(int, size_t, double wanted) override { note("rate", rate = wanted < 3e6 ? 240e3 : 6e6); }
    double getSampleRate(int, size_t) const override { return rate; }
    void setFrequency(int, size_t, double wanted, const Kwargs &) override {
        if (wanted > 2e9) throw std::runtime_error("out of range");
        note("frequency", frequency = wanted);
    }
    double getFrequency(int, size_t) const override { return frequency; }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    void writeSetting(const std::string &key, const std::string &value) override {
        if (key == "bias_tx") note("bias", (bias = value) == "true");
    }
    std::string readSetting(const std::string &key) const override { return key == "bias_tx" ? bias : ""; }
    Stream *setupStream(int direction, const std::string &format, const std::vector<size_t> &, const Kwargs &) override {
        if (direction != SOAPY_SDR_RX || format != "CF32") throw std::runtime_error("no such stream");
        return reinterpret_cast<Stream *>(this);
    }
    int readStream(Stream *, void *const *buffers, size_t room, int &flags, long long &time, long) override {
        if (++reads == 1) return SOAPY_SDR_TIMEOUT;
        if (reads == 3) {
            samples += 60000;
            return SOAPY_SDR_OVERFLOW;
        }
        size_t count = fread(buffers[0], 8, room < 999 ? room : 999, air);
        flags = SOAPY_SDR_HAS_TIME;
        time = static_cast<long long>(samples * 1e9 / rate);
        samples += count;
        return count > 0 ? static_cast<int>(count) : SOAPY_SDR_STREAM_ERROR;
    }
};

static SoapySDR::KwargsList find(const Kwargs &) { return {{{"label", "A player"}, {"serial", "7"}}}; }
static SoapySDR::Device *make(const Kwargs &) { return new Player; }
static SoapySDR::Registry registry("player", &find, &make, SOAPY_SDR_ABI_VERSION);
