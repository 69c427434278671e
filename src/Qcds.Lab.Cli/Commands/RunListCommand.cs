using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;

namespace Qcds.Lab.Cli.Commands;

/// <summary>Lists the stored runs, or those that a search finds.</summary>
internal static class RunListCommand
{
    private const int PageSize = 1000;

    private static readonly Option<int?> Last = GlobalOptions.Count("--last", "Only the newest N runs.");
    private static readonly Option<string?> Search = new("--search")
    {
        Description = "Words that must all occur in a run's id, name, experiment, circuit, dataset, submitter, tags or note.",
        HelpName = "TEXT",
    };
    private static readonly Option<string[]> Tag = new("--tag")
    {
        Description = "Only runs with this tag. Repeat it for runs that have several.",
        HelpName = "TAG",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string?> Since = new("--since")
    {
        Description = "From this day or time on, such as 2026-01-31 or 2026-01-31T14:30. It is local unless it names a zone.",
        HelpName = "DATE",
    };
    private static readonly Option<string?> Until =
        new("--until") { Description = "Up to the end of this day, or up to this time.", HelpName = "DATE" };
    private static readonly Option<string?> Circuit =
        new("--circuit") { Description = "Only runs whose circuit has this in its name.", HelpName = "TEXT" };
    private static readonly Option<string[]> State =
        new Option<string[]>("--state") { Description = "Only runs in this state. Repeatable.", Arity = ArgumentArity.OneOrMore }
            .AcceptOnlyFromAmong([.. System.Enum.GetValues<JobState>().Select(state => state.Word())]);

    public static Command Create() => new QcdsCommand(
        "list", "List or search runs, newest first.", "qcds runs list --search spiral --tag good --since 2026-01-31", ListAsync)
    {
        Last, Search, Tag, Since, Until, Circuit, State,
    };

    private static async Task<int> ListAsync(Invocation invocation)
    {
        int wanted = Core.Input.Require.InRange(invocation.Get(Last) ?? int.MaxValue, 1, int.MaxValue, Last.Name);
        Timestamp? TimeOf(Option<string?> bound) =>
            RunSearch.ParseTime(invocation.Get(bound), bound.Name, TimeZoneInfo.Local, isEnd: bound == Until)?.ToTimestamp();
        V1.ListRunsRequest request = new()
        {
            Search = invocation.Get(Search) ?? "",
            Tags = { invocation.Get(Tag) },
            Since = TimeOf(Since),
            Until = TimeOf(Until),
            Circuit = invocation.Get(Circuit) ?? "",
            States = { invocation.Get(State).Select(state => System.Enum.Parse<V1.JobState>(state, ignoreCase: true)) },
        };
        bool isSearch = request.CalculateSize() > 0;
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        List<V1.Run> runs = [];
        do
        {
            request.PageSize = Math.Min(wanted - runs.Count, PageSize);
            V1.ListRunsResponse page = await client.Runs.ListRunsAsync(request, cancellationToken: invocation.Stop);
            if (isSearch && page.Matches < page.Runs.Count)
            {
                // Its list could otherwise be taken for the matches, and be deleted.
                throw new BadInputException("--server", "that service is older than this command and cannot search. Upgrade it.");
            }

            runs.AddRange(page.Runs);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken is not "" && runs.Count < wanted);

        invocation.Output.Result(
            RunsCommand.ToJson(runs),
            runs.Count > 0 ? RunsCommand.Table(runs) : [isSearch ? "No run matches." : "No runs yet. Start one with qcds run."]);
        return ExitStatus.Success;
    }
}
