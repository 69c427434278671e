namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class ListeningContractTests : JobKindContract
{
    internal override string Kind => "run";

    internal override bool Plays => true;

    internal override Task<string> SubmitAsync(TestLab lab) => lab.SubmitAsync(ListeningTests.Listening(Cat.OfDepth(0), 3 * 4096));

    internal override async Task<IEnumerable<string>> StepsAsync(TestLab lab, string id) =>
        (await lab.TimelessShotsAsync(id)).Select(batch => $"{batch.Index} {batch.Heard}");

    internal override async Task<IEnumerable<string>> ResultAsync(TestLab lab, string id) =>
    [
        .. (await lab.TimelessShotsAsync(id)).Select(batch => $"{new V1.ShotBatch(batch) { Heard = null }}"),
        $"{(await lab.EndOfAsync(id)).Run.Listening}",
    ];
}
