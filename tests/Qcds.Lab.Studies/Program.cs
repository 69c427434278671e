using Qcds.Lab.Pulses;
using Qcds.Lab.Studies;

// The studies of docs/calibration-studies.md. They share one process, since start-up would cost more than the simulations do.
// Ctrl-C ends a study with the figures of the cases that are done.
using CancellationTokenSource stop = new();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

const string Active = "pulses.reset=active";
ResetKind reset = args.Contains(Active) ? ResetKind.Active : ResetKind.Wait;
switch (args.Where(argument => argument != Active).ToArray())
{
    case ["spoil", .. var keys] when keys.All(SpoilStudy.Keys.Contains):
        return await SpoilStudy.RunAsync(keys, reset, stop.Token) ? 0 : 1;
    case ["sound", var first, var second]
        when int.TryParse(first, out int devices) && int.TryParse(second, out int checks) && Math.Min(devices, checks) > 0:
        return await SoundStudy.RunAsync(devices, checks, reset, stop.Token) ? 0 : 1;
    default:
        Console.Error.WriteLine(
            $"Use: sound DEVICES CHECKS, or spoil [KEY…] with any of {string.Join(", ", SpoilStudy.Keys)}. Either takes {Active}.");
        return 2;
}
