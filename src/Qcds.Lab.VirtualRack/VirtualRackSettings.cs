using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses;
using Qcds.Lab.Simulator;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.VirtualRack;

/// <summary>
/// The rack is cabled as [zurich] says and holds the device of [simulator], so a lab's own config runs on it once lab.driver is changed.
/// The addresses in that config are never used.
/// </summary>
public sealed record VirtualRackSettings(ZurichSettings Zurich, PulseSettings Pulses, SimulatorSettings Simulator, FaultPlan Faults)
{
    public static VirtualRackSettings Read(ConfigDocument config)
    {
        ZurichSettings given = ZurichSettings.Read(config);
        SourceSettings Unaddressed(SourceSettings source) => source with { Host = "" };
        ZurichSettings emulated = given with
        {
            Hdawg = given.Hdawg with { Device = given.Hdawg.Device with { Serial = "dev8000" } },
            Uhfqa = given.Uhfqa with { Device = given.Uhfqa.Device with { Serial = "dev2000" } },
            Qubit = given.Qubit with { Source = Unaddressed(given.Qubit.Source) },
            Oscillator = given.Oscillator with { Source = Unaddressed(given.Oscillator.Source) },
            Readout = given.Readout with { Source = Unaddressed(given.Readout.Source) },
            Pump = given.Pump with { Source = Unaddressed(given.Pump.Source) },
        };
        SimulatorSettings simulator = SimulatorSettings.Read(config, given.Lines, ReadoutSettings.CableNsInFile(config));
        return new VirtualRackSettings(emulated, PulseSettings.Read(config), simulator, FaultPlan.Read(config));
    }
}
