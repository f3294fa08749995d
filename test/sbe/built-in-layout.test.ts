import { MDG_SCHEMA } from '@tickbridge/optiq-mdg';
import { OEG_SCHEMA } from '@tickbridge/optiq-oeg';
import { readTemplate } from '@tickbridge/sbe';
import { runProgram, typeScriptCommand } from '../support/program';
import { describeShared, sharedPath } from '../support/shared';

const template = (name: string) => sharedPath('data', 'templates', `${name}.xml`);

function check(name: string) {
  const [node, ...args] = typeScriptCommand('tools/generate-layouts.ts');
  return runProgram(node, [...args, template(name), '--check']);
}

describeShared('the built-in MDG layout', () => {
  it('is that of template 367', () => {
    expect(MDG_SCHEMA).toEqual(readTemplate(template('mdg-367')));
  });

  it('has current types and offsets', async () => {
    expect(await check('mdg-367')).toMatchObject({ code: 0, stderr: '' });
  }, 120_000);

  it('is found out of date beside another template', async () => {
    expect(await check('mdg-356')).toMatchObject({ code: 1, stderr: expect.stringContaining('is out of date') });
  }, 120_000);
});

describeShared('the built-in OEG layout', () => {
  it('is that of template 367, with current types', async () => {
    expect(OEG_SCHEMA).toEqual(readTemplate(template('oeg-367')));
    expect(await check('oeg-367')).toMatchObject({ code: 0, stderr: '' });
  }, 120_000);
});
