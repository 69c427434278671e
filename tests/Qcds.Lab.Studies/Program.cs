using Qcds.Lab.Studies;

// The studies of docs/calibration-studies.md. They share one process, since start-up would cost more than the simulations do.
// Ctrl-C ends a study with the figures of the cases that are done.
using CancellationTokenSource stop = new();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

switch (args)
{
    case ["spoil", .. var keys] when keys.All(SpoilStudy.Keys.Contains):
        return await SpoilStudy.RunAsync(keys, stop.Token) ? 0 : 1;
    case ["sound", var first, var second]
        when int.TryParse(first, out int devices) && int.TryParse(second, out int checks) && Math.Min(devices, checks) > 0:
        return await SoundStudy.RunAsync(devices, checks, stop.Token) ? 0 : 1;
    default:
        Console.Error.WriteLine($"Use: sound DEVICES CHECKS, or spoil [KEY…] with any of {string.Join(", ", SpoilStudy.Keys)}.");
        return 2;
}
