using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>The HDAWG's reference clock and sample clock.</summary>
/// <param name="outputs">How many Wave outputs it has, whether the config names them or not.</param>
internal sealed class HdawgClocks(DeviceNodes nodes, ZurichSettings settings, int outputs)
{
    private const string ReferenceSource = "system/clocks/referenceclock/source";
    private const string ReferenceStatus = "system/clocks/referenceclock/status";
    private const string SampleRate = "system/clocks/sampleclock/freq";
    private const string SampleClockStatus = "system/clocks/sampleclock/status";
    private const int Locked = 0;

    private int WantedReference => settings.Hdawg.Device.ExternalReference ? 1 : 0;

    /// <summary>The outputs must be off. A clock that is already right is not touched, since changing it takes seconds.</summary>
    public void Lock(CancellationToken cancellation)
    {
        if (nodes.Integer(ReferenceSource) != WantedReference)
        {
            nodes.Set(ReferenceSource, WantedReference);
            LetStatusCatchUp(cancellation);
        }

        AwaitClock(ReferenceStatus, cancellation);
        if (Math.Abs(nodes.Number(SampleRate) - SampleClock.RateHz) > 1)
        {
            int live = Enumerable.Range(0, outputs).FirstOrDefault(output => nodes.Integer($"sigouts/{output}/on") != 0, -1);
            if (live >= 0)
            {
                throw new InstrumentException(
                    $"{nodes}: the sample clock must change to 2.4 GSa/s, which would disturb Wave {live + 1}. " +
                    "That output is not in the config; switch it off.");
            }

            nodes.Set(SampleRate, SampleClock.RateHz);
            LetStatusCatchUp(cancellation);
        }

        AwaitClock(SampleClockStatus, cancellation);
        Check();
    }

    /// <summary>After a failed lock the device falls back on its own clock and reports that as locked, so the source is read too.</summary>
    public void Check()
    {
        if (nodes.Integer(ReferenceSource) != WantedReference || nodes.Integer(ReferenceStatus) != Locked)
        {
            throw nodes.UnlockedClock();
        }

        if (nodes.Integer(SampleClockStatus) != Locked || Math.Abs(nodes.Number(SampleRate) - SampleClock.RateHz) > 1)
        {
            throw new InstrumentException($"{nodes}: the sample clock is not locked at 2.4 GSa/s. Look at the Device tab in LabOne.");
        }
    }

    /// <summary>Read at once, a clock's status could still be that of its old setting.</summary>
    private void LetStatusCatchUp(CancellationToken cancellation)
    {
        nodes.Link.Sync();
        Wait.Pause(settings.SettleTime, cancellation);
    }

    private void AwaitClock(string status, CancellationToken cancellation)
    {
        const int Busy = 2;
        _ = Wait.Until(() => nodes.Integer(status) != Busy, settings.ClockLockTime, cancellation);
    }
}
