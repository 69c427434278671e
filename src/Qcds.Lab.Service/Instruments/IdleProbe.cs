using Microsoft.Extensions.Hosting;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich;

namespace Qcds.Lab.Service.Instruments;

/// <summary>Keeps a server's health up to date between jobs. Its first probe switches off whatever a crashed process left on.</summary>
internal sealed class IdleProbe(IDriver driver, DriverChoice choice, TimeProvider time) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (driver is not IRackDriver rack)
        {
            return;
        }

        await rack.ProbeAsync(stoppingToken);
        while (choice.Rack.ProbeInterval > TimeSpan.Zero && !stoppingToken.IsCancellationRequested)
        {
            await Task.Delay(choice.Rack.ProbeInterval, time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await rack.ProbeAsync(stoppingToken);
        }
    }
}
