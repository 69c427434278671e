using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>What is set on the UHFQA once a session: its clock, its trigger and its signal path.</summary>
internal sealed class UhfqaSetup(DeviceNodes nodes, ZurichSettings settings)
{
    private const string Reference = "system/extclk";

    private int WantedReference => settings.Uhfqa.Device.ExternalReference ? 1 : 0;

    /// <summary>It has no lock status. The setting may read as before until it locks, and falls back if that fails.</summary>
    public void LockClock(CancellationToken cancellation)
    {
        if (nodes.Integer(Reference) != WantedReference)
        {
            nodes.Set(Reference, WantedReference);
            nodes.Link.Sync();
            _ = Wait.Until(() => nodes.Integer(Reference) == WantedReference, settings.ClockLockTime, cancellation);
            _ = Wait.Until(() => nodes.Integer(Reference) != WantedReference, settings.LockWatchTime, cancellation);
        }

        CheckClock();
    }

    /// <summary>Sets everything that shapes the signal, since the last user may have left it in any state.</summary>
    /// <returns>Steps that can be taken side by side.</returns>
    public Action[] Configuration() =>
    [
        ConfigureAcquisition,
        () => ConfigureChannel(0, settings.Readout.IOffsetVolts),
        () => ConfigureChannel(1, settings.Readout.QOffsetVolts),
    ];

    public void CheckClock()
    {
        if (nodes.Integer(Reference) != WantedReference)
        {
            throw nodes.UnlockedClock();
        }
    }

    private void ConfigureAcquisition()
    {
        const int RisingEdge = 1, FromSequencer = 7, AfterRotation = 2;
        int socket = settings.Uhfqa.TriggerInput - 1;
        nodes.Set($"triggers/out/{socket}/drive", 0);
        nodes.Set($"triggers/in/{socket}/imp50", 1);
        nodes.Set($"triggers/in/{socket}/level", settings.Uhfqa.TriggerLevelVolts);
        nodes.Set("awgs/0/auxtriggers/0/channel", socket);
        nodes.Set("awgs/0/auxtriggers/0/slope", RisingEdge);
        nodes.Set("awgs/0/single", 1);
        nodes.Neutralise("awgs/0/time", 0);

        nodes.Set("qas/0/integration/mode", 0);
        nodes.Set("qas/0/integration/trigger/channel", FromSequencer);
        nodes.Neutralise("qas/0/bypass/deskew", 0);
        nodes.Neutralise("qas/0/bypass/rotation", 0);
        nodes.Set("qas/0/monitor/trigger/channel", FromSequencer);
        nodes.Set("qas/0/result/source", AfterRotation);
        nodes.Set("qas/0/result/mode", 0);

        // The manual calls this a logarithm, but the vendor's own software writes the plain count.
        nodes.SetAndConfirm("qas/0/result/averages", 1);
    }

    private void ConfigureChannel(int channel, double offsetVolts)
    {
        nodes.Set($"awgs/0/outputs/{channel}/mode", 0);
        nodes.Neutralise($"awgs/0/outputs/{channel}/amplitude", 1.0);

        // These add the internal oscillator to the output, even while the sequencer is stopped.
        nodes.Set($"sigouts/{channel}/enables/0", 0);
        nodes.Set($"sigouts/{channel}/enables/1", 0);
        nodes.Set($"sigouts/{channel}/imp50", 1);
        nodes.Neutralise($"sigouts/{channel}/autorange", 0);

        // The manual halves the range that is shown for a 50 Ω load, and LabOne Q does not. The two ranges are ten times apart.
        nodes.SetRange($"sigouts/{channel}/range", settings.Readout.OutputRangeVolts, alsoShownAs: 2 * settings.Readout.OutputRangeVolts);
        nodes.Set($"sigouts/{channel}/offset", offsetVolts);

        nodes.Neutralise($"sigins/{channel}/on", 1);
        nodes.Neutralise($"sigins/{channel}/scaling", 1.0);
        nodes.Set($"sigins/{channel}/imp50", 1);
        nodes.Set($"sigins/{channel}/ac", 0);
        nodes.Neutralise($"sigins/{channel}/bw", 0);
        nodes.Set($"sigins/{channel}/diff", 0);
        nodes.Set($"sigins/{channel}/range", settings.Readout.InputRangeVolts);
        nodes.Set($"qas/0/deskew/rows/{channel}/cols/{channel}", 1.0);
        nodes.Set($"qas/0/deskew/rows/{channel}/cols/{1 - channel}", 0.0);
    }
}
