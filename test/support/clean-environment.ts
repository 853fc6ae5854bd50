// No test may reach a real account, whatever the developer's shell holds.
for (const name of Object.keys(process.env)) {
  if (/^(ANTHROPIC|DATABRICKS|AWS|CLAUDE|PAGELAKE|COUCHDB|GOOGLE|CLOUD_ML)_/.test(name)) delete process.env[name];
}
process.env.AWS_EC2_METADATA_DISABLED = 'true';
process.env.DO_NOT_TRACK = '1';
// Nx sets it, and the programs that tests start would then colour the output that the tests read.
delete process.env.FORCE_COLOR;
