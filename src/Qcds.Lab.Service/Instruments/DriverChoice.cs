using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.Zurich;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Service.Instruments;

/// <summary>The driver that the config names, with its settings checked.</summary>
/// <param name="Rack">How the rack is cabled, or would be in the simulator's place.</param>
/// <param name="Create">Makes the driver without connecting.</param>
internal sealed record DriverChoice(string Name, bool IsSimulated, ZurichSettings Rack, Func<IServiceProvider, IDriver> Create)
{
    /// <summary>What identifies each real instrument, so that no second process takes it.</summary>
    public IReadOnlyList<string> Instruments => IsSimulated ? [] : Rack.Addresses;

    public static DriverChoice Read(HostOptions options)
    {
        ConfigDocument config = options.Config;
        string name = config.Choice("lab.driver", "simulator", "simulator", "virtual-rack", "zurich");
        static TimeProvider Time(IServiceProvider services) => services.GetRequiredService<TimeProvider>();
        static ILogger Logger(IServiceProvider services) => services.GetRequiredService<ILogger<ZurichDriver>>();
        switch (name)
        {
            case "zurich":
                ZurichSettings real = ZurichSettings.Read(config);
                LabConnector lab = new(real);
                if (options.Role >= HostRole.InstrumentOwner)
                {
                    lab.RequireAddresses();
                }

                return new(name, IsSimulated: false, real, services => new ZurichDriver(real, lab, Logger(services)));
            case "virtual-rack":
                VirtualRackSettings rack = VirtualRackSettings.Read(config);
                return new(name, IsSimulated: true, rack.Zurich, services => new VirtualRackDriver(rack, Time(services), Logger(services)));
            default:
                // A lab's own config may be run on the simulator. Any other keeps the rack's keys out of its jobs' records.
                bool hasRack = config.IsSet("zurich.labone.host") || config.IsSet("zurich.pump.max_level_dbm");
                ConfigDocument rackConfig = hasRack ? config : ConfigDocument.Load(null);
                ZurichSettings cabling = ZurichSettings.Read(rackConfig);
                SimulatorSettings simulator = SimulatorSettings.Read(config, cabling.Lines, ReadoutSettings.CableNsInFile(rackConfig));
                return new(name, IsSimulated: true, cabling, services => new SimulatorDriver(simulator, Time(services)));
        }
    }

    /// <summary>What the instruments would be sent for a program played in these batches.</summary>
    public IEnumerable<OutputFile> UploadFiles(PulseProgram program, BatchPlan plan) =>
        Zurich.Uploads.UploadFiles.Of(program, plan, Rack)
            .Select(file => new OutputFile($"upload/{file.Path}", stream => stream.Write(file.Content)));
}
