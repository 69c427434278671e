using Qcds.Lab.Service.Access;

namespace Qcds.Lab.Cli.Commands;

internal static class TokenCommand
{
    private static readonly Argument<string> Name = new("name") { Description = "Whose token it is. Jobs record it." };

    private static readonly Option<string> File =
        new("--file") { Description = "The file that the config's service.tokens names.", HelpName = "FILE", Required = true };

    private static readonly Option<string> RoleOption =
        GlobalOptions.Choice("--role", "What it may do.", TokenFile.ReadOnlyRole, TokenFile.ReadOnlyRole, TokenFile.OperatorRole);

    public static Command Create() => new("token", "Add and remove access tokens. A running service follows the file.")
    {
        new QcdsCommand(
            "add",
            "Make a token and print it, once. The file keeps only its digest.",
            "qcds token add night-ci --role operator --file tokens.json",
            Add)
        {
            Name, RoleOption, File,
        },
        new QcdsCommand("remove", "Revoke a token.", "qcds token remove night-ci --file tokens.json", Remove) { Name, File },
    };

    private static Task<int> Add(Invocation invocation)
    {
        Role role = invocation.Get(RoleOption) == TokenFile.OperatorRole ? Role.Operator : Role.ReadOnly;
        string token = TokenFile.Add(invocation.Get(File), new Caller(invocation.Get(Name), role));
        invocation.Output.Result(new JsonObject { ["token"] = token }, [token]);
        return Task.FromResult(ExitStatus.Success);
    }

    private static Task<int> Remove(Invocation invocation)
    {
        TokenFile.Remove(invocation.Get(File), invocation.Get(Name));
        invocation.Output.Result(new JsonObject { ["removed"] = invocation.Get(Name) }, [$"Removed {invocation.Get(Name)}."]);
        return Task.FromResult(ExitStatus.Success);
    }
}
