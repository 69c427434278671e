using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Service.Access;

public enum Role
{
    ReadOnly,
    Operator,
}

/// <summary>Who is asking. The name is empty on a service without tokens.</summary>
public sealed record Caller(string Name, Role Role);

/// <summary>The file of tokens. It holds only their SHA-256 digests, so the service never has a token that it could leak.</summary>
public static class TokenFile
{
    public const string Format = "qcds-tokens/1";
    public const string ReadOnlyRole = "read-only";
    public const string OperatorRole = "operator";

    /// <summary>256 random bits, so a plain digest is enough to make guessing hopeless.</summary>
    public static string NewToken() => "qcds_" + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    public static string DigestOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    public static List<(string Digest, Caller Caller)> Read(string path) => JsonFields.Parse(TextFile.ReadDocument(path), path, file =>
    {
        file.RequireFormat(Format);
        return file.List("tokens", ReadEntry);
    });

    /// <returns>The new token, which is stored nowhere.</returns>
    public static string Add(string path, Caller caller)
    {
        List<(string Digest, Caller Caller)> entries = File.Exists(path) ? Read(path) : [];
        if (entries.Exists(entry => entry.Caller.Name == JobOptions.CheckedText(caller.Name, "name")))
        {
            throw new BadInputException(path, $"there is already a token named {Require.Quote(caller.Name)}. Remove it first.");
        }

        string token = NewToken();
        Write(path, [.. entries, (DigestOf(token), caller)]);
        return token;
    }

    public static void Remove(string path, string name)
    {
        List<(string Digest, Caller Caller)> entries = Read(path);
        Write(path, entries.RemoveAll(entry => entry.Caller.Name == name) > 0
            ? entries
            : throw new BadInputException(path, $"there is no token named {Require.Quote(name)}."));
    }

    private static (string, Caller) ReadEntry(JsonFields entry)
    {
        Role role = entry.Text("role") switch
        {
            ReadOnlyRole => Role.ReadOnly,
            OperatorRole => Role.Operator,
            var other => throw entry.Fault("role", $"{Require.Quote(other)} is not \"{ReadOnlyRole}\" or \"{OperatorRole}\"."),
        };

        // The value is not quoted back: a wrong one may be the token itself.
        return entry.Text("sha256") is { Length: 64 } digest && digest.All(char.IsAsciiHexDigit)
            ? (digest.ToLowerInvariant(), new Caller(entry.Text("name"), role))
            : throw entry.Fault("sha256", "expected 64 hexadecimal digits. Make entries with qcds token add.");
    }

    private static void Write(string path, List<(string Digest, Caller Caller)> entries)
    {
        var tokens = entries.Select(
            entry => new
            {
                entry.Caller.Name,
                Role = entry.Caller.Role == Role.Operator ? OperatorRole : ReadOnlyRole,
                Sha256 = entry.Digest,
            });
        OverwriteGuard.AllowEdit(path);
        SafeFile.WriteText(path, JsonSerializer.Serialize(new { Format, tokens }, StoredJson.Indented) + "\n");
    }
}
